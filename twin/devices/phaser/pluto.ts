/** An ADALM-Pluto in two-channel mode, cabled to a Phaser's mixers. */
import { range } from '../../../core/arrays.js';
import { dbToAmplitude } from '../../../core/portable-math.js';
import { bytesOf } from '../../../core/samples.js';
import { TWIN_MARK } from '../../../drivers/phaser/kit.js';
import type { Emulator, Simulation } from '../emulator.js';
import { Choice, decimal, Setting, type Attribute, type Channel, type Context } from '../iio/model.js';
import { iiodEndpoint } from '../iio/server.js';
import { boardOf, serialOf } from './board.js';
import { SampleClock } from './sample-clock.js';

const GAINS_DB = [-3, 71] as const;
/** From the antennas to full scale at a gain of 0 dB. It puts a path of 0 dBm at a level that the gain can work on. */
const FRONT_END_DB = -50;
/** Sending a buffer on takes this long, and what arrives meanwhile is lost. */
const GAP_S = [1e-3, 5e-3] as const;
const STREAMS = 4;
const MAX_CODE = 2047;

export const pluto: Emulator = {
  usualLink: 'tcp',
  identity: (name) => ({ serial: serialOf(name) }),
  endpoint: (name, simulation) => iiodEndpoint(new Pluto(name, simulation).context),
};

/** One receiver's gain. Until it is made manual it ignores what it is told, and stays at its most. */
class Gain implements Attribute {
  readonly mode = new Choice(['slow_attack', 'fast_attack', 'hybrid', 'manual']);
  private manualDb: number = GAINS_DB[1];

  get db(): number {
    return this.mode.value === 'manual' ? this.manualDb : GAINS_DB[1];
  }

  read(): string {
    return `${this.db.toFixed(6)} dB`;
  }

  write(text: string): void {
    const db = Math.trunc(decimal(text, ...GAINS_DB));
    if (this.mode.value === 'manual') this.manualDb = db;
  }
}

class Pluto {
  readonly context: Context;
  private readonly frequency = new Setting(2.4e9, [70e6, 6e9]);
  private readonly gains = [new Gain(), new Gain()];
  private readonly clock = new SampleClock();
  /** Other than 0, the receivers get the transmitters' samples in place of the antennas'. */
  private readonly loopback = new Setting(0, [0, 2]);

  constructor(
    private readonly name: string,
    private readonly simulation: Simulation,
  ) {
    const shared = {
      rf_bandwidth: new Setting(18e6, [200e3, 56e6]),
      sampling_frequency: this.clock.rate,
    };
    const radio = this.gains.flatMap((gain, index): Channel[] => [
      {
        id: `voltage${index}`,
        type: 'input',
        attributes: { gain_control_mode: gain.mode, hardwaregain: gain, ...shared },
      },
      { id: `voltage${index}`, type: 'output', attributes: { hardwaregain: transmitGain() } },
    ]);
    radio.push({ id: 'altvoltage0', name: 'RX_LO', type: 'output', attributes: { frequency: this.frequency } });
    radio.push({ id: 'out', type: 'input', attributes: { voltage_filter_fir_en: this.clock.firEnabled } });
    const streams = range(STREAMS).map((index): Channel => ({
      id: `voltage${index}`,
      type: 'input',
      scan: { index, format: 'le:S12/16>>0' },
      attributes: { sampling_frequency: this.clock.streamRate },
    }));
    this.context = {
      attributes: {
        hw_model: 'Analog Devices PlutoSDR Rev.C (Z7010-AD9361)',
        hw_serial: serialOf(name),
        [TWIN_MARK]: '1',
      },
      devices: [
        { name: 'ad9361-phy', channels: radio, debugAttributes: { loopback: this.loopback } },
        {
          name: 'cf-ad9361-lpc',
          channels: streams,
          sampleRateHz: () => this.clock.streamRateHz,
          fill: (samples, mask) =>
            this.frames(
              this.clock.stream(samples, (count) => this.listen(count)),
              mask,
            ),
        },
      ],
    };
  }

  /** Both receivers' codes at the higher of their gains, one after the other, as the twin's hardware gives them. */
  private listen(samples: number): Int16Array {
    const { name, simulation } = this;
    const { world } = simulation;
    const board = boardOf(simulation, world.spec(name, 'receiver').behind ?? name);
    board?.drive();
    const carrierHz = (board?.oscillatorHz ?? 0) - this.frequency.value;
    if (carrierHz <= 0 || this.loopback.value !== 0) return new Int16Array(STREAMS * samples);

    const gainDb = this.higherGainDb + FRONT_END_DB;
    world.set({
      device: name,
      role: 'receiver',
      state: { carrierHz, gainDb, sampleRateHz: world.config.sampleRateHz },
    });
    const { startSample, data } = world.capture(name, samples, 1);
    world.advance(world.timeline.noise(`${name} gap`, startSample).uniform(...GAP_S));
    return new Int16Array(new Uint8Array(data).buffer);
  }

  /** Interleaves the streams in the mask. The mixers' oscillator is above the carrier, which turns Q over. */
  private frames(codes: Int16Array, mask: number): Uint8Array {
    const samples = codes.length / STREAMS;
    const streams = range(STREAMS).filter((stream) => mask & (1 << stream));
    const frames = new Int16Array(samples * streams.length);
    streams.forEach((stream, place) => {
      const [receiver, part] = [stream >> 1, stream & 1];
      const factor = (part === 0 ? 1 : -1) * dbToAmplitude(this.gains[receiver].db - this.higherGainDb);
      for (let n = 0; n < samples; n++) {
        const code = Math.round(factor * codes[2 * (receiver * samples + n) + part]);
        frames[n * streams.length + place] = Math.min(code, MAX_CODE);
      }
    });
    return bytesOf(frames);
  }

  private get higherGainDb(): number {
    return Math.max(...this.gains.map(({ db }) => db));
  }
}

function transmitGain(): Attribute {
  let db = -10;
  return { read: () => `${db.toFixed(6)} dB`, write: (text) => void (db = decimal(text, -89.75, 0)) };
}
