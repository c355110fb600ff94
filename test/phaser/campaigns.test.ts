import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { projectPath } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { CARRIER_HZ, phaserRig, RATE_HZ, serveKit, toneOf } from '../support/phaser.js';

const SWEEP = {
  procedure: 'beam-sweep',
  settings: { codebook: { kind: 'steered', rangeDeg: [-40, 40], stepDeg: 10 }, snapshots: 32 },
};
const sweep = (changes, more) => runExperiment({ rig: phaserRig(changes), experiment: { ...SWEEP, ...more } });
const bestDeg = async (changes) => (await sweep(changes)).readResults('best-beam')[0].anglesDeg[0];

describe('a campaign on the Phaser', () => {
  it("gives the example's bytes over TCP as in memory, and knows the twin by its own word", async () => {
    const example = projectPath('examples/phaser-sweep.yaml');
    const set = { trials: 2, 'settings.snapshots': 64, 'settings.codebook.stepDeg': 10 };
    const { rigPath, links } = await serveKit(projectPath('examples/rigs/phaser.yaml'));
    const inMemory = await runExperimentFile(example, { set });
    const served = await runExperimentFile(example, { set, rig: rigPath });
    expect([links.phaser.kind, links.pluto.kind]).toEqual(['tcp', 'tcp']);
    expect(served.capturesSha256).toBe(inMemory.capturesSha256);
    expect(served.query('SELECT source FROM campaigns')).toEqual([{ source: 'twin' }]);
    expect(served.values('best-beam', 'pointingErrorDeg')).toEqual([0]);
  });

  it("undoes the mirror, gathers all eight elements, and follows the experiment's carrier", async () => {
    const campaign = await sweep({}, { sweep: { 'settings.carrierHz': [CARRIER_HZ, CARRIER_HZ + 1.5e6] } });
    const aimed = campaign.readCaptures().filter(({ seq }) => seq === 6);
    const tones = aimed.map(({ samples }) => toneOf(samples.data, { samples: 32 }));
    expect(tones.map(({ turns }) => turns)).toEqual([expect.closeTo(1 / 8, 3), expect.closeTo(-1 / 4, 3)]);
    expect(aimed.map(({ state }) => state.pluto.receiver.carrierHz)).toEqual([CARRIER_HZ, CARRIER_HZ + 1.5e6]);
    expect(campaign.values('best-beam', 'bestPowerDbfs')[0]).toBeCloseTo(30 - 50 + 10 * Math.log10(8), 1);
  });

  it.each([
    [-20, 'by default', {}],
    [20, 'counted from the other end', { wiring: [1, 0, 3, 2, 5, 4, 7, 6] }],
  ])("sets for +20° the phases that the maker's scripts set for %d°, %s", async (makersDeg, _, wiring) => {
    const pitchM = 0.014;
    const { links } = await serveKit(phaserRig({ phaser: { pitchM } }));
    await sweep(
      {
        phaser: { link: links.phaser, pitchM, ...wiring },
        pluto: { link: links.pluto },
        scene: { link: links.scene },
      },
      { settings: { codebook: { kind: 'steered', anglesDeg: [20] }, snapshots: 32 } },
    );
    // pyadi-iio: CN0566 has elements 1 to 8 on these channels, and ADAR_set_Phase gives element k + 1 the phase k · step.
    const channels = ['BEAM1', 'BEAM0'].flatMap((chip) => [2, 3, 0, 1].map((n) => `${chip} INPUT voltage${n}`));
    const stepDeg = (360 * pitchM * CARRIER_HZ * Math.sin((makersDeg * Math.PI) / 180)) / 299_792_458;
    const requests = channels.map((channel) => `READ ${channel} phase\r\n`).join('');
    const replies = await text(connect(links.phaser.port, links.phaser.host).end(requests));
    const phasesDeg = replies.match(/\d+\.\d+/g).map(Number);
    const missesDeg = phasesDeg.map((deg, k) => Math.abs(((deg - phasesDeg[0] - k * stepDeg + 1980) % 360) - 180));
    expect(missesDeg).toHaveLength(8);
    expect(Math.max(...missesDeg)).toBeLessThanOrEqual(360 / 128);
  });

  it('tapers with linear gain codes, and mutes an element', async () => {
    const files = { 'beam.csv': [1, 0.5, 0, 0, 1, 1, 1, 0.25].join('\n') };
    const experiment = { ...SWEEP, settings: { codebook: { kind: 'file', path: 'beam.csv' }, snapshots: 32 } };
    const campaign = await runExperiment({
      rig: phaserRig({ scene: { paths: [{ angleDeg: 0 }] } }),
      experiment,
      files,
    });
    const [{ samples, state }] = campaign.readCaptures();
    expect(state.phaser.beamformer.gainCodes).toEqual([0, 95, 0, 0, 127, 127, 0, 64]);
    const amplitudes = [0, 64].map((first) => toneOf(samples.data, { first, samples: 32 }).amplitude / 0.05);
    expect(amplitudes).toEqual([expect.closeTo(3.25, 1), expect.closeTo(1.5, 1)]);
  });

  it('finds the source on a board whose phases lag, once the rig says so', async () => {
    expect(await bestDeg({ phaser: { phaseLags: true } })).toBe(20);
  });

  it('finds the same best beam with three old buffers and slow settling, by settings of the devices', async () => {
    const twin = { settlingTimeS: 0.1 };
    const slow = (settleS, staleCaptures) =>
      bestDeg({ phaser: { twin, settleS }, receiver: { queuedBuffers: 3, staleCaptures } });
    expect(await bestDeg({})).toBe(20);
    expect(await slow(1, undefined)).toBe(20);
    expect(await slow(1, 1)).toBe(30); // with two reads a step, a buffer that is three reads old shows the beam before
    expect(await slow(0, 3)).not.toBe(20);
  });

  it.each([
    ['the board restarts', { phaser: { timeoutMs: 300, faults: { resetAt: 160 } } }],
    ['the Pluto restarts', { pluto: { timeoutMs: 300, faults: { resetAt: 50 } } }],
    ['the Pluto is unplugged', { pluto: { timeoutMs: 300, faults: { unplugAt: 51, outageMs: 20 } } }],
  ])('ends with the bytes of an unbroken one if %s', async (_, faults) => {
    const [unbroken, broken] = [await sweep({}, { trials: 2 }), await sweep(faults, { trials: 2 })];
    expect(broken.query('SELECT code FROM stored_events')).not.toEqual(
      unbroken.query('SELECT code FROM stored_events'),
    );
    expect(broken.capturesSha256).toBe(unbroken.capturesSha256);
  });

  const write = (attribute, value) => `WRITE ${attribute} ${`${value}`.length}\r\n${value}`;
  const filterOn = write('ad9361-phy INPUT out voltage_filter_fir_en', 1);
  it.each([
    ['its FIR filter on', filterOn],
    ['a rate that needs the filter', filterOn + write('ad9361-phy INPUT voltage0 sampling_frequency', 600_000)],
    ['its decimator on', write('cf-ad9361-lpc INPUT voltage0 sampling_frequency', 30.72e6 / 8)],
    ['loopback on', write('ad9361-phy DEBUG loopback', 1)],
    ['a time limit shorter than a capture', 'TIMEOUT 1\r\n'],
  ])('hears a tone near the edge of the band on a Pluto that another program left with %s', async (_, requests) => {
    const scene = { beacon: { frequencyHz: CARRIER_HZ + 0.4 * RATE_HZ } };
    const { links } = await serveKit(phaserRig({ scene }));
    await once(connect(links.pluto.port, links.pluto.host).end(requests).resume(), 'close');
    const campaign = await sweep(
      { phaser: { link: links.phaser }, pluto: { link: links.pluto }, scene: { ...scene, link: links.scene } },
      { settings: { codebook: { kind: 'steered', anglesDeg: [20] }, snapshots: 8192 } },
    );
    expect(toneOf(campaign.readCaptures()[0].samples.data, { samples: 8192 }).turns).toBeCloseTo(0.4, 3);
    expect(campaign.values('best-beam', 'bestPowerDbfs')[0]).toBeCloseTo(30 - 50 + 10 * Math.log10(8), 1);
  });

  it("is refused with the two servers' links swapped", async () => {
    const { links } = await serveKit(phaserRig());
    await expect(sweep({ phaser: { link: links.pluto }, pluto: { link: links.phaser } })).rejects.toMatchObject({
      code: 'DEVICE_MISMATCH',
      problem: expect.stringContaining('it has no adar1000_0, only ad9361-phy'),
    });
  });

  const receiver = { behind: 'phaser', channels: 2 };
  const withDevices = (devices) => ({ devices: { ...phaserRig().devices, ...devices } });
  it.each([
    [{ carrierHz: 5.8e9 }, {}, /works from 10 GHz to 10.8 GHz, and is needed at 5.8 GHz/],
    [{}, { sweep: { 'settings.carrierHz': [10.5e9, 12e9] } }, /needed at 12 GHz/],
    [{ sampleRateHz: 1e6 }, {}, /sampleRateHz is 1000000.*from 2083334 to 61440000/],
    [{ receiver: { gainDb: 72 } }, {}, /gainDb.*71/],
    [{ phaser: { wiring: [0, 0, 1, 2, 3, 4, 5, 6] } }, {}, /repeats element 0/],
    [{ pluto: { twin: { chainPhaseDeg: [5] } } }, {}, /chainPhaseDeg has 1 values/],
    [withDevices({ pluto: { receiver } }), {}, /delivers an IF of 2200 MHz/],
    [
      withDevices({ user: { transmitter: {} } }),
      { procedure: 'issac', settings: {} },
      /cannot be synchronized: use issac-tone/,
    ],
  ])('is refused at planning time: %j %j', async (changes, more, message) => {
    await expect(sweep(changes, more)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});
