import { setTimeout as sleep } from 'node:timers/promises';
import { complexArray, copy, type ComplexMatrix } from '../../core/arrays.js';
import { dbToAmplitude, powerToDb } from '../../core/portable-math.js';
import type { Wire } from '../dialogue/wire.js';
import { peakDb, tooStrong, type TransmitterRole, type TransmitterState } from '../roles/transmitter.js';
import { newId, Variables, type Flowgraph } from './flowgraph.js';
import { sendPdu } from './messages.js';
import { MIN_SAMPLES_PER_MS } from './pdu.js';

const POLL_MS = 10;
/** A waveform of constant magnitude has peaks this far above it, by rounding. */
const ROUNDING_DB = 1e-6;

export interface TransmitterUse {
  readonly port: number;
  readonly gainDb: number;
  readonly fullScaleDbm: number;
  readonly queuedSamples: number;
}

/** Sends each waveform once. The flowgraph loops it, and multiplies it by `tx_level`. */
export class GnuRadioTransmitter implements TransmitterRole {
  private readonly variables: Variables;
  private waveform: ComplexMatrix = complexArray([1, 1]);
  private uploaded?: ComplexMatrix;
  private sampleRateHz?: number;
  private held?: TransmitterState;

  constructor(
    private readonly flowgraph: Flowgraph,
    private readonly use: TransmitterUse,
  ) {
    this.variables = new Variables(flowgraph);
  }

  useSampleRate(sampleRateHz: number): void {
    this.sampleRateHz = sampleRateHz;
  }

  /** It goes out with the next `set`, which checks its peaks against the power. */
  load(waveform: ComplexMatrix): Promise<void> {
    this.waveform = copy(waveform);
    return Promise.resolve();
  }

  async read(): Promise<TransmitterState> {
    const { flowgraph, held } = this;
    await this.variables.confirm();
    if (held) return held;
    const level = await flowgraph.get('tx_level');
    const powerDbm = this.use.fullScaleDbm + (level === 0 ? 0 : powerToDb(level * level));
    return { on: level !== 0, carrierHz: await flowgraph.get('tx_freq'), powerDbm };
  }

  /** Resolves once the samples that were queued under the last state have gone out. */
  async set(state: TransmitterState): Promise<TransmitterState> {
    const { flowgraph, variables } = this;
    this.held = undefined;
    await variables.set({ tx_level: 0 });
    // A restart must not be covered up by the next state.
    await variables.confirm();
    const sampleRateHz = this.sampleRateHz ?? (await flowgraph.get('samp_rate'));
    if (state.on) await this.switchOn(state, sampleRateHz);
    await sleep((1000 * this.use.queuedSamples) / sampleRateHz);
    await variables.confirm();
    this.held = state;
    return state;
  }

  private async switchOn({ carrierHz, powerDbm }: TransmitterState, sampleRateHz: number): Promise<void> {
    const { flowgraph, variables, waveform } = this;
    const { port, gainDb, fullScaleDbm } = this.use;
    const maxDbm = fullScaleDbm - peakDb(waveform);
    if (powerDbm > maxDbm + ROUNDING_DB) throw tooStrong(flowgraph.voice.subject, powerDbm, maxDbm);
    await variables.set({ samp_rate: sampleRateHz, tx_freq: carrierHz, tx_gain: gainDb });
    if (waveform !== this.uploaded) {
      const [, samples] = waveform.shape;
      const talk = (wire: Wire): Promise<void> => this.upload(wire, waveform);
      await flowgraph.askSocket(port, 'PUSH', {
        name: `loop ${samples} samples`,
        busyMs: samples / MIN_SAMPLES_PER_MS,
        once: true,
        talk,
      });
      this.uploaded = waveform;
    }
    await variables.set({ tx_level: dbToAmplitude(powerDbm - fullScaleDbm) });
  }

  /** A PUSH socket is told nothing, so the flowgraph's variable says when the waveform has come. */
  private async upload(wire: Wire, { data }: ComplexMatrix): Promise<void> {
    const id = newId();
    sendPdu(wire, { id, values: Float32Array.from(data) });
    while ((await this.flowgraph.get('tx_playing')) !== id) {
      await sleep(POLL_MS);
      wire.requireRunning();
    }
    this.variables.expect('tx_playing', id);
  }
}
