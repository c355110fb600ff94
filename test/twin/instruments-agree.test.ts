/** One pair of antennas has one channel: whichever instrument reads it, and whichever end transmits. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveRig, twinConfigOf } from '../../controller/rig/rig.js';
import { YamlFile } from '../../controller/rig/yaml-file.js';
import { partsOfRig } from '../../controller/rig/parts.js';
import { range, tabulate } from '../../core/arrays.js';
import { stateFor } from '../../drivers/roles/beamformer.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import { scenes } from '../../twin/scene/catalog.js';
import { World } from '../../twin/world.js';
import { scratchFolder } from '../support/cli.js';
import { qdText } from '../support/traces.js';
import { db, line, SAMPLE_RATE_HZ, turn } from './twin-rig.js';
import { CARRIER_HZ, distance, magnitude, planar } from './room.js';

/** Noiseless settings for each kind of scene, with delays wherever it has them. A new scene needs an entry. */
const SETTINGS = {
  multipath: [
    { snrDb: 300, paths: 3 },
    {
      snrDb: 300,
      paths: [
        { angleDeg: 20, departureDeg: -35 },
        { angleDeg: -10, elevationDeg: 15, departureDeg: 5, gainDb: -1, phaseDeg: 40, delayS: 13e-9, dopplerHz: 70 },
      ],
    },
  ],
  'local-scattering': [{ snrDb: 300, angleDeg: 25, spreadDeg: 5 }],
  'multi-cell': [{ snrDb: 300, drops: { ringM: [100, 101], siteDistanceM: 10 } }],
  room: [
    { noiseDbm: -300, scatterers: [{ positionM: [1, 0.5, 2], rcsDbsm: 10, dopplerHz: 70 }] },
    {
      noiseDbm: -300,
      measured: {
        ...{ between: [sourceOf('vna'), 'base'], frequencyHz: CARRIER_HZ, gainDb: 20, phaseDeg: 50 },
        background: [
          [0, 0, -60, 30, 0],
          [20, 0, -66, 80, 40],
        ],
      },
    },
  ],
  'ris-paths': [{ snrDb: 300, paths: 2, directPaths: 2, maxDopplerHz: 70 }],
  ofdm: [
    { snrDb: 300, paths: 3 },
    { snrDb: 300, paths: 3, squint: false },
  ],
  traced: [{ noiseDbm: -300, file: 'qdOutput.json', link: [0, 1], carrierHz: CARRIER_HZ }],
  cdl: [{ snrDb: 300, model: 'D' }],
};

const TRACED = [
  { db: 0, deg: 0, ns: 13, from: [80, 150], to: [95, 10] },
  { db: -4, deg: 180, ns: 21, from: [100, 200], to: [70, 40] },
];
const HOPS = [
  { between: ['ris', 'base'], link: [0, 2] },
  { between: [sourceOf('vna'), 'ris'], link: [0, 1] },
];

const FREQUENCIES_HZ = [0, 25.3e6, -410.7e6].map((offsetHz) => CARRIER_HZ + offsetHz);
/** A Doppler shift that is added to the carrier is rounded to 10⁻⁶ Hz, and the table takes about a second to turn. */
const TOLERANCE = 1e-5;

/** The user has the analyser's source antenna for its own, so that all instruments read the same two antennas. */
const USER = sourceOf('vna');
const userPose = { positionM: [0.5, 0.2, 4], facingM: [0, 0, 0] };
const radio = { transmitter: {}, receiver: { synchronized: true } };
const array = { geometry: line(4), beamformer: { chains: 1 }, pose: { positionM: [-1, 0, 1], facingM: [0, 0, 3] } };
const ris = { geometry: planar(2, 3), surface: { bits: 2 }, pose: {} };

async function worldOf(scene, devices) {
  const written = { carrierHz: CARRIER_HZ, sampleRateHz: SAMPLE_RATE_HZ, scene, devices };
  const hop = TRACED.map((path) => ({ ...path, from: [85, 20] }));
  const folder = scratchFolder({ 'qdOutput.json': qdText([0, 1, TRACED], [0, 2, hop]) });
  const file = YamlFile.parse(JSON.stringify(written), join(folder, 'rig.yaml'), 'rig');
  const rig = twinConfigOf(await resolveRig(file.value, file, await partsOfRig(file)));
  const { user, ...others } = rig.devices;
  return new World({ ...rig, devices: { ...others, [USER]: user } }, await scenes.load(scene.kind));
}

/** Puts the world in one state at one time, with the table turned and at most one transmitter on. */
function prepare(world, carrierHz, sender) {
  world.start({ seed: 3, point: 0, trial: 1 });
  const set = (device, role, state) => world.set({ device, role, state: { ...world.read(device, role), ...state } });
  for (const [device, { specs }] of Object.entries(world.config.devices)) {
    const { beamformer, surface, positioner, receiver, meter, transmitter } = specs;
    const weights = tabulate([1, 4], (element) => turn(element / 8));
    if (beamformer) set(device, 'beamformer', stateFor(beamformer, weights));
    if (surface) set(device, 'surface', { codes: range(6).map((element) => element % 4) });
    if (positioner) set(device, 'positioner', { azimuthDeg: 12 });
    if (receiver) set(device, 'receiver', { carrierHz });
    if (meter) set(device, 'meter', { centerHz: carrierHz, points: 1 });
    if (!transmitter) continue;
    world.transmitter(device).load(0, 1, 0, Float32Array.of(1, 0));
    set(device, 'transmitter', { on: device === sender, carrierHz });
  }
  world.advance(0.003);
}

function received(world, carrierHz, from, to) {
  prepare(world, carrierHz, from);
  const [re, im] = new Float32Array(Uint8Array.from(world.capture(to, 1, 1).data).buffer);
  return { re, im };
}

function reading(world, carrierHz, meter, sender) {
  prepare(world, carrierHz, sender);
  return world.measure(meter).values;
}

function expectSame(channel, expected) {
  expect(magnitude(expected)).toBeGreaterThan(1e-6);
  expect(distance(channel, expected) / magnitude(expected)).toBeLessThan(TOLERANCE);
}

it('has settings for every scene of the catalog', () => {
  expect(Object.keys(SETTINGS).sort()).toEqual([...scenes.names].sort());
});

const cases = Object.entries(SETTINGS).flatMap(([kind, list]) =>
  list.flatMap((settings) => [{}, { ris }].map((surface) => ({ kind, settings, surface, with: Object.keys(surface) }))),
);

describe.each(cases)('$kind, case %#, with $with', ({ kind, settings, surface }) => {
  const open = () =>
    worldOf(
      { kind, ...settings, ...(kind === 'traced' && surface.ris && { links: HOPS }) },
      {
        base: { ...array, ...radio, twin: { patternExponent: 1 } },
        user: { ...radio, pose: userPose },
        sensor: { meter: { quantity: 'power', behind: 'base' } },
        vna: { meter: { quantity: 's21', behind: 'base' }, source: { pose: userPose } },
        table: { positioner: { carries: ['base'] } },
        ...surface,
      },
    );

  it('gives a power meter, an analyser and a receiver the same channel', async () => {
    const world = await open();
    for (const frequencyHz of FREQUENCIES_HZ) {
      const channel = received(world, frequencyHz, USER, 'base');
      const [re, im] = reading(world, frequencyHz, 'vna');
      expectSame({ re, im }, channel);
      expect(reading(world, frequencyHz, 'sensor', USER)[0]).toBeCloseTo(db(magnitude(channel) ** 2), 4);
    }
  });

  it('gives the same channel in both directions', async () => {
    const world = await open();
    for (const frequencyHz of FREQUENCIES_HZ) {
      expectSame(received(world, frequencyHz, 'base', USER), received(world, frequencyHz, USER, 'base'));
    }
  });
});

it.each(['local-scattering', 'multi-cell'])('%s scatters round an array that only transmits, too', async (kind) => {
  const [{ transmitter, receiver }, scene] = [radio, { kind, ...SETTINGS[kind][0] }];
  const uplink = await worldOf(scene, { base: { ...array, receiver }, user: { transmitter } });
  const downlink = await worldOf(scene, { base: { ...array, transmitter }, user: { receiver } });
  expectSame(received(downlink, CARRIER_HZ, 'base', USER), received(uplink, CARRIER_HZ, USER, 'base'));
});

it("turns a path's phase by its delay away from the rig's carrier, in the samples and in the truth", async () => {
  const scene = { kind: 'multipath', snrDb: 300, paths: [{ angleDeg: 0, phaseDeg: 36, delayS: 10e-9 }] };
  const world = await worldOf(scene, { base: { receiver: radio.receiver }, user: { transmitter: {} } });
  const [carrierHz, expected] = [CARRIER_HZ + 25e6, turn(0.1 - 25e6 * 10e-9)];
  expectSame(received(world, carrierHz, USER, 'base'), expected);
  const { paths, channel } = world.truth({ from: USER, to: 'base', carrierHz, timesS: [0], offsetsHz: [0] });
  expectSame(paths[0].gain, expected);
  expectSame({ re: channel.data[0], im: channel.data[1] }, expected);
});
