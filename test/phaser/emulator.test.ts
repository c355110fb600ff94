/** The emulators, spoken to in raw bytes. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { resolveRig, twinConfigOf } from '../../controller/rig/rig.js';
import { YamlFile } from '../../controller/rig/yaml-file.js';
import { partsOfRig } from '../../controller/rig/parts.js';
import { createTwin } from '../../twin/twin.js';
import { CARRIER_HZ, phaserRig, toneOf } from '../support/phaser.js';

const SAMPLES = 64;
/** One element at full gain: 30 − 50 dB, half the amplitude in a subarray of four, and 2048 codes to full scale. */
const ONE_ELEMENT = 102.4;

function connect(endpoint) {
  let heard = '';
  const take = endpoint((bytes) => (heard += Buffer.from(bytes).toString('latin1')), {
    closed: new AbortController().signal,
    hangUp() {},
  });
  const ask = (text) => {
    heard = '';
    take(Buffer.from(text, 'latin1'));
    return heard;
  };
  const write = (attribute, value) => ask(`WRITE ${attribute} ${`${value}`.length + 1}\r\n${value}\0`);
  return { ask, write };
}

async function kit(changes) {
  const file = YamlFile.parse(stringify(phaserRig(changes)), 'rig.yaml', 'rig');
  const parts = await partsOfRig(file);
  const { devices } = await createTwin(twinConfigOf(await resolveRig(file.value, file, parts)), parts);
  const [pi, pluto] = [connect(devices.get('phaser')), connect(devices.get('pluto'))];

  const readBuffer = () => {
    const reply = pluto.ask(`READBUF cf-ad9361-lpc ${8 * SAMPLES}\r\n`);
    expect(reply.slice(0, -8 * SAMPLES)).toBe(`${8 * SAMPLES}\n0000000f\n`);
    return new Int16Array(Uint8Array.from(Buffer.from(reply.slice(-8 * SAMPLES), 'latin1')).buffer);
  };
  const open = () => pluto.ask(`OPEN cf-ad9361-lpc ${SAMPLES} 0000000f\r\n`);
  const tones = (frames) => [0, 2].map((first) => toneOf(frames, { first, stride: 4 }));
  const levels = (frames) => tones(frames).map(({ amplitude }) => Math.round((10 * amplitude) / ONE_ELEMENT) / 10);
  return {
    pi,
    pluto,
    open,
    readBuffer,
    tones,
    levels,
    listen: () => (open(), levels(readBuffer())),
    tune() {
      pi.write('one-bit-adc-dac OUTPUT voltage6 raw', 1);
      pi.write('adf4159 OUTPUT altvoltage0 frequency', (CARRIER_HZ + 2.2e9) / 4);
      pluto.write('ad9361-phy OUTPUT altvoltage0 frequency', 2.2e9);
      for (const channel of ['voltage0', 'voltage1']) {
        pluto.write(`ad9361-phy INPUT ${channel} gain_control_mode`, 'manual');
        pluto.write(`ad9361-phy INPUT ${channel} hardwaregain`, 30);
      }
    },
    startUp() {
      for (const chip of ['BEAM0', 'BEAM1']) {
        for (const key of ['beam_mem_enable', 'bias_mem_enable']) pi.write(`${chip} ${key}`, 0);
        for (const key of ['rx_en', 'bias_current_rx', 'bias_current_rx_lna']) pi.write(`${chip} ${key}`, 1);
        pi.write(`${chip} DEBUG direct_reg_access`, '0x2e 0x7f');
      }
    },
    stage(chip, channel, gain) {
      pi.write(`${chip} INPUT voltage${channel} hardwaregain`, gain);
      pi.write(`${chip} INPUT voltage${channel} attenuation`, 1);
    },
    latch: (chip) => pi.write(`${chip} rx_load_spi`, 1),
  };
}

async function readyKit(changes) {
  const ready = await kit(changes);
  ready.tune();
  ready.startUp();
  return ready;
}

describe('the emulated iiod', () => {
  it.each([
    ['VERSION\r\n', '0.24.v0.24  \n'],
    ['\r\n', ''],
    ['WRITE BEAM0 INPUT voltage0 phase 3\r\n44\0READ adar1000_0 INPUT voltage0 phase\n', '3\n10\n45.000000\0\n'],
    ['WRITE BEAM0 INPUT voltage0 phase 4\r\n359\0READ BEAM0 INPUT voltage0 phase\n', '4\n9\n0.000000\0\n'],
    ['ZPRINT\r\n', '-22\n'],
    ['READ BEAM7 pol\r\n', '-19\n'],
    ['READ BEAM0 INPUT voltage4 phase\r\n', '-6\n'],
    ['READ BEAM0 constructor\r\n', '-2\n'],
    ['READ BEAM0 rx_load_spi\r\n', '-13\n'],
    ['WRITE BEAM0 INPUT voltage0 hardwaregain 4\r\n128\0TIMEOUT 1\r\n', '-22\n0\n'],
    ['WRITE BEAM7 pol 2\r\n1\0TIMEOUT 1\r\n', '-19\n-22\n'],
    ['GETTRIG BEAM0\r\n', '-2\n'],
    ['OPEN BEAM0 16 f\r\n', '-22\n'],
    ['READBUF BEAM0 8\r\n', '-9\n'],
    ['CLOSE BEAM0\r\n', '-6\n'],
  ])('answers %j with %j', async (request, reply) => {
    expect((await kit()).pi.ask(request)).toBe(reply);
  });

  it('gives up on a buffer that takes over a second to fill, until it is told to wait longer', async () => {
    const { pluto } = await kit();
    pluto.write('ad9361-phy INPUT out voltage_filter_fir_en', 1);
    pluto.write('ad9361-phy INPUT voltage0 sampling_frequency', 600_000);
    pluto.write('cf-ad9361-lpc INPUT voltage0 sampling_frequency', 75_000);
    pluto.ask('SET cf-ad9361-lpc BUFFERS_COUNT 1\r\nOPEN cf-ad9361-lpc 76000 00000001\r\n');
    expect(pluto.ask('READBUF cf-ad9361-lpc 2\r\n')).toBe('-110\n');
    expect(pluto.ask('TIMEOUT 1100\r\nREADBUF cf-ad9361-lpc 2\r\n')).toBe('0\n2\n00000001\n\0\0');
  });

  it('answers the same however the requests are split', async () => {
    const { pi } = await kit();
    const requests = 'WRITE BEAM1 INPUT voltage2 phase 4\r\n90\n\0READ BEAM1 INPUT voltage2 phase\r\nNONSENSE\r\n';
    fc.assert(
      fc.property(fc.array(fc.nat(requests.length)), (cuts) => {
        const ends = [0, ...cuts.sort((a, b) => a - b), requests.length];
        const replies = ends.slice(1).map((end, index) => pi.ask(requests.slice(ends[index], end)));
        expect(replies.join('')).toBe('4\n10\n90.000000\0\n-22\n');
      }),
    );
  });
});

describe('the emulated kit', () => {
  it('passes nothing until it is started up, and each chip only once it is latched', async () => {
    const { tune, startUp, stage, latch, listen } = await kit();
    tune();
    stage('BEAM0', 0, 127);
    latch('BEAM0');
    expect(listen()).toEqual([0, 0]);
    startUp();
    stage('BEAM1', 0, 127);
    expect(listen()).toEqual([1, 0]);
    latch('BEAM1');
    expect(listen()).toEqual([1, 1]);
  });

  it('is linear in the gain code, and deaf with its oscillator elsewhere', async () => {
    const { pi, stage, latch, listen } = await readyKit();
    stage('BEAM0', 1, 38);
    latch('BEAM0');
    expect(listen()).toEqual([0.3, 0]);
    pi.write('adf4159 OUTPUT altvoltage0 frequency', 3e9);
    expect(listen()).toEqual([0, 0]);
  });

  it.each([
    ['BEAM0', [7, 8, 5, 6]],
    ['BEAM1', [3, 4, 1, 2]],
  ])('has on %s the elements %j, counted from 1', async (chip, elements) => {
    for (const [channel, element] of elements.entries()) {
      const deadElements = [0, 1, 2, 3, 4, 5, 6, 7].filter((other) => other !== element - 1);
      const { stage, latch, listen } = await readyKit({ phaser: { twin: { deadElements } } });
      stage(chip, channel, 127);
      latch(chip);
      expect(listen()).toEqual(chip === 'BEAM0' ? [1, 0] : [0, 1]);
    }
  });

  it('shows the old beam in the four buffers that were queued before a latch', async () => {
    const { open, stage, latch, readBuffer, levels } = await readyKit();
    open();
    stage('BEAM0', 0, 127);
    latch('BEAM0');
    expect([1, 2, 3, 4, 5].map(() => levels(readBuffer())[0])).toEqual([0, 0, 0, 0, 1]);
  });

  it("mirrors the spectrum, and keeps only RX2's phase against RX1's from buffer to buffer", async () => {
    const changes = { pluto: { twin: { chainPhaseDeg: [0, 40] } }, scene: { paths: [{ angleDeg: 0 }] } };
    const { open, stage, latch, readBuffer, tones } = await readyKit(changes);
    for (const chip of ['BEAM0', 'BEAM1']) {
      stage(chip, 0, 127);
      latch(chip);
    }
    open();
    const phaseDeg = (frames, at) => (Math.atan2(frames[at + 1], frames[at]) * 180) / Math.PI;
    const buffers = [1, 2, 3, 4, 5, 6].map(readBuffer);
    for (const frames of buffers) {
      expect(tones(frames)[0].turns).toBeCloseTo(-1 / 8, 3);
      expect(Math.abs(((phaseDeg(frames, 0) - phaseDeg(frames, 2) + 360) % 360) - 40)).toBeLessThan(1);
    }
    // With no gaps, every buffer would start a whole number of the tone's periods after the first.
    expect(new Set(buffers.map((frames) => Math.round(phaseDeg(frames, 0) / 45))).size).toBeGreaterThan(2);
  });
});
