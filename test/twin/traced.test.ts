import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { planCampaign, planFrom } from '../../controller/campaigns/planning/plan.js';
import { requireSameFiles, requireSameRig } from '../../controller/campaigns/planning/sameness.js';
import { recipeOf, sourcesOf } from '../../controller/campaigns/planning/sources.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { range, realArray, valueAt } from '../../core/arrays.js';
import { beamrig, beamrigJson, scratchFolder } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { npzBytes } from '../support/npy.js';
import { deepMimoFiles, insiteText, qdSettings, qdText, sionnaArrays, withTimeAxis } from '../support/traces.js';
import { truthIn, worldWithFiles } from '../support/worlds.js';
import { db, line, sine, turn, valuesOf, worstError } from './twin-rig.js';

const CARRIER_HZ = 28e9;
const WAVELENGTH_M = 299792458 / CARRIER_HZ;
const DEVICES = { base: { geometry: line(4), receiver: { synchronized: true } }, user: { transmitter: {} } };

/** Their phases lack the carrier's share. */
const PATHS = [
  { db: -6, deg: 180, ns: 31.0043, from: [100, 200], to: [70, 325] },
  { db: 0, deg: 0, ns: 20.0101, from: [90, 170], to: [90, 20] },
];
const OTHER = [{ db: -3, deg: 0, ns: 5, from: [90, 0], to: [90, 50] }];
const withCarrier = (sign, gainDb = 0) =>
  PATHS.map((path) => ({ ...path, db: path.db + gainDb, deg: path.deg + sign * 360 * ((28 * path.ns) % 1) }));

/** On a half-wavelength line along the tracer's y, whose centre is the traced point. */
const heard = (paths) => (element) =>
  paths
    .map(({ db, deg, ns, to }) =>
      turn(deg / 360 - 28 * ns + ((element - 1.5) * sine(to[0]) * sine(to[1])) / 2, 10 ** (db / 20)),
    )
    .reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }));

const rigOf = (scene, devices = DEVICES) => ({ carrierHz: CARRIER_HZ, devices, scene: { kind: 'traced', ...scene } });
const open = (scene, files, devices) => worldWithFiles(rigOf(scene, devices), files);

const QD = { file: 'qdOutput.json', link: [0, 1] };
const qdFiles = (...links) => ({ 'qdOutput.json': qdText(...links), 'paraCfgCurrent.txt': qdSettings(28e9, 4, 2) });
const INSITE = { file: 'a.paths.t003_01.r002.p2m', link: [3, 2], carrierHz: 28e9, transmitPowerDbm: 10 };
const DEEPMIMO = { file: 'power_t001_tx002_r000.npz', link: [2, 1] };
const SIONNA = { file: 'paths.npz', link: [2, 1] };
const sionna = (paths = PATHS) =>
  sionnaArrays(
    [
      [OTHER, [], OTHER],
      [OTHER, OTHER, paths],
    ],
    CARRIER_HZ,
  );
const saved = (arrays) => ({ 'paths.npz': npzBytes(arrays) });

describe('the same paths give the same channel from', () => {
  const tracer = (raytracer_name) => ({ frequency: 28e9, raytracer_name });
  const cir = withTimeAxis(sionna(withCarrier(-1)), 1, () => 0);
  const windows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  it.each([
    ['NIST Q-D', QD, qdFiles([1, 0, OTHER], [0, 1, PATHS])],
    ["NIST Q-D with the carrier's phase reversed", QD, qdFiles([0, 1, withCarrier(1)])],
    ['NIST Q-D saved on Windows', { ...QD, carrierHz: 28e9 }, { [QD.file]: windows(qdText([0, 1, PATHS])) }],
    [
      "NIST Q-D in the tracer's folders",
      { ...QD, file: 'Output/Ns3/QdFiles/qdOutput.json' },
      { 'Output/Ns3/QdFiles/qdOutput.json': qdText([0, 1, PATHS]), 'Input/paraCfgCurrent.txt': qdSettings(28e9) },
    ],
    ['Wireless InSite', INSITE, { [INSITE.file]: insiteText([], withCarrier(-1, 10), OTHER) }],
    ['DeepMIMO from InSite', DEEPMIMO, deepMimoFiles([[], withCarrier(-1)], tracer('Remcom Wireless Insite'))],
    ['DeepMIMO from Sionna', DEEPMIMO, deepMimoFiles([OTHER, PATHS], tracer('Sionna Ray Tracing'))],
    ["Sionna's Paths", SIONNA, saved(sionna())],
    ["Sionna's cir()", SIONNA, saved(cir)],
  ])('%s', async (_, scene, files) => {
    expect(worstError(truthIn(await open(scene, files)).channel, heard(PATHS))).toBeLessThan(1e-9);
  });
});

it("turns the phases to a rig's carrier that is near the traced one", async () => {
  const tracedAt = PATHS.map((path) => ({ ...path, deg: path.deg - 360 * 27.5 * path.ns }));
  const scene = { ...INSITE, carrierHz: 27.5e9, transmitPowerDbm: 0 };
  const world = await open(scene, { [INSITE.file]: insiteText([], tracedAt) });
  expect(worstError(truthIn(world).channel, heard(PATHS))).toBeLessThan(1e-9);
});

it('lists the strongest path first, as a turned device sees it', async () => {
  const devices = { ...DEVICES, base: { ...DEVICES.base, pose: { azimuthDeg: 30 } } };
  const [first, second] = truthIn(await open(QD, qdFiles([0, 1, PATHS]), devices)).paths;
  expect(first.arrival.azimuthDeg).toBeCloseTo(-10, 9);
  expect(second.arrival).toEqual({ azimuthDeg: expect.closeTo(-65, 9), elevationDeg: expect.closeTo(20, 9) });
  expect(truthIn(await open({ ...QD, maxPaths: 1 }, qdFiles([0, 1, PATHS]))).paths).toHaveLength(1);
});

it('draws phases for each trial where the file has none', async () => {
  const world = await open(INSITE, { [INSITE.file]: insiteText([], [{ ...OTHER[0], deg: undefined }]) });
  const gains = range(2).map((trial) => (world.start({ seed: 1, point: 0, trial }), truthIn(world).paths[0].gain));
  expect(gains[0].re).not.toBeCloseTo(gains[1].re, 3);
  expect(db(gains[1].re ** 2 + gains[1].im ** 2)).toBeCloseTo(-13, 9);
});

describe('time steps', () => {
  const errorAt = (world, timeS, paths) => worstError(truthIn(world, { timesS: [timeS] }).channel, heard(paths));
  const stacked = Object.entries(sionna()).map(([name, first]) => [
    name,
    name === 'frequency'
      ? first
      : realArray([2, ...first.shape], Float64Array.of(...first.data, ...sionna([...OTHER, ...OTHER])[name].data)),
  ]);
  const twice = [...OTHER, ...OTHER];

  it.each([
    ["NIST's", QD, qdFiles([0, 1, PATHS, twice])],
    ["Sionna's stacked solves", { ...SIONNA, stepS: 0.5 }, saved(Object.fromEntries(stacked))],
    [
      'a list of files',
      { ...SIONNA, file: ['paths.npz', 'next.npz'], stepS: 0.5 },
      { ...saved(sionna()), 'next.npz': npzBytes(sionna(twice)) },
    ],
  ])('plays %s, holds the last, or holds a chosen one', async (_, scene, files) => {
    const world = await open(scene, files);
    expect(errorAt(world, 0.499, PATHS)).toBeLessThan(1e-9);
    for (const timeS of [0.5, 60]) expect(errorAt(world, timeS, twice)).toBeLessThan(1e-9);
    expect(errorAt(await open({ ...scene, step: 1 }, files), 0, twice)).toBeLessThan(1e-9);
  });

  it("agrees between Sionna's Doppler shift and the time axis of cir()", async () => {
    const moving = PATHS.map((path) => ({ ...path, hz: 100 }));
    const cir = withTimeAxis(sionna(withCarrier(-1).map((path) => ({ ...path, hz: 100 }))), 3, (_, time) => time / 10);
    const later = PATHS.map((path) => ({ ...path, deg: path.deg + 72 }));
    expect(errorAt(await open(SIONNA, saved(sionna(moving))), 0.002, later)).toBeLessThan(1e-9);
    expect(errorAt(await open({ ...SIONNA, stepS: 0.001 }, saved(cir)), 0.002, later)).toBeLessThan(1e-9);
  });
});

it('gives a surface between two traced links the cascade that the room gives it', async () => {
  const ris = { geometry: { kind: 'planar', rows: 2, columns: 3, spacing: 0.5 }, surface: { bits: 1 }, pose: {} };
  const at = (rangeM, thetaDeg, phiDeg) => ({
    // The room's x, y and z are the tracer's y, z and x.
    pose: {
      positionM: [sine(thetaDeg) * sine(phiDeg), sine(90 - thetaDeg), sine(thetaDeg) * sine(90 - phiDeg)].map(
        (part) => rangeM * part,
      ),
    },
    path: { db: db((WAVELENGTH_M / (4 * Math.PI * rangeM)) ** 2), deg: 0, ns: rangeM / 0.299792458 },
  });
  const [user, base] = [at(40, 80, 30), at(50, 105, -45)];
  const devices = { ris, user: { transmitter: {}, pose: user.pose }, base: { receiver: {}, pose: base.pose } };
  const files = qdFiles(
    [0, 2, [{ ...user.path, from: [100, 210], to: [80, 30] }]],
    [1, 2, [{ ...base.path, from: [75, 135], to: [105, 315] }]],
  );
  const links = [
    { between: ['user', 'ris'], link: [0, 2] },
    { between: ['base', 'ris'], link: [1, 2] },
  ];
  const traced = truthIn(await open({ file: QD.file, links }, files, devices), { via: 'ris' });
  const { cascade } = truthIn(await open({ kind: 'room' }, {}, devices), { via: 'ris' }).via;
  const size = Math.hypot(valueAt(cascade, 0).re, valueAt(cascade, 0).im);
  expect(size).toBeGreaterThan(0);
  expect(worstError(traced.via.cascade, (index) => valuesOf(cascade)[index]) / size).toBeLessThan(1e-3);
  expect(traced.paths).toEqual([]);
});

describe('refuses', () => {
  const good = qdFiles([0, 1, PATHS]);
  const insite = insiteText([], PATHS);
  const { tau, ...noDelays } = sionna();
  const { 'delay_t001_tx002_r000.npz': _, ...incomplete } = deepMimoFiles([[], PATHS]);
  const scaled = ({ shape, data }, factor) =>
    realArray(
      shape,
      data.map((value) => value * factor),
    );
  const twoAntennas = { ...sionna(), a: realArray([2, 2, 2, 3, 1, 3]) };
  it.each([
    [{ ...QD, file: 'no.json' }, good, /rig.yaml.*no.json does not exist/],
    [{ file: QD.file }, good, /scene.link is missing.*The file has \[0, 1\]/],
    [{ ...QD, link: [0, 7] }, good, /scene.link is \[0, 7\], which .* lacks.*\[0, 1\]/],
    [{ ...QD, link: [0] }, good, /scene.link/],
    [{ ...QD, tracedLink: [0, 1] }, good, /Use tracedLink alone/],
    [QD, { [QD.file]: good[QD.file] }, /scene.carrierHz is missing.*paraCfgCurrent.txt beside it/],
    [QD, { ...good, 'paraCfgCurrent.txt': qdSettings(60e9) }, /carrierHz is 28 GHz, but .* traced at 60 GHz/],
    [QD, { ...good, 'paraCfgCurrent.txt': qdSettings('high') }, /line 4, gives carrierFrequency as "high"/],
    [{ ...QD, carrierHz: 27e9 }, good, /scene.carrierHz is 27000000000, but/],
    [QD, { ...good, [QD.file]: good[QD.file].repeat(2).slice(0, -30) }, /line 2, is no whole JSON/],
    [QD, { ...good, [QD.file]: good[QD.file].replace('[[-6,', '[[') }, /line 1, .*paths in "Gain"/],
    [{ ...QD, step: 2 }, qdFiles([0, 1, PATHS, OTHER]), /scene.step is 2.*0 to 1/],
    [{ ...QD, carrierHz: 28e9 }, { [QD.file]: qdText([0, 1, PATHS, OTHER]) }, /scene.stepS is missing/],
    [{ ...QD, links: [{ between: ['user', 'bse'], link: [0, 1] }] }, good, /names "bse".*base/],
    [{ ...INSITE, link: [3, 1] }, { [INSITE.file]: insite }, /has no path/],
    [{ ...INSITE, transmitPowerDbm: undefined }, { [INSITE.file]: insite }, /transmitPowerDbm is missing/],
    [INSITE, { [INSITE.file]: insite.slice(0, -6) }, /cut short: it ends after line 14/],
    [INSITE, { [INSITE.file]: insite.replace('-6', 'x') }, /line 6, should hold a path/],
    [DEEPMIMO, incomplete, /has no delay_t001_tx002_r000.npz beside it/],
    [DEEPMIMO, deepMimoFiles([[], PATHS], { frequency: 28e9 }), /scene.carrierPhase is missing/],
    [SIONNA, saved(noDelays), /lacks tau.*numpy.savez/],
    [SIONNA, saved({ ...sionna(), theta_r: scaled(sionna().theta_r, 180 / Math.PI) }), /zenith angle.*radians/],
    [SIONNA, saved({ ...sionna(), tau: scaled(tau, 1e9) }), /a delay of .* in seconds/],
    [SIONNA, saved(twoAntennas), /2 receiving antennas.*one isotropic element/],
    [{ ...QD, file: 'a.csv' }, { 'a.csv': '1,2\n3,4\n' }, /holds no ray-traced paths/],
  ])('case %#', async (scene, files, message) => {
    await expect(open(scene, files)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it('a surface with no links', async () => {
    const ris = { geometry: { kind: 'planar', rows: 2, columns: 2, spacing: 0.5 }, surface: { bits: 1 } };
    await expect(open(QD, good, { ...DEVICES, ris })).rejects.toThrow(/lacks the links to and from the surface "ris"/);
  });
});

describe('a campaign', () => {
  const base = { ...DEVICES.base, beamformer: { chains: 1 } };
  const project = (steps = 1) =>
    scratchFolder({
      ...qdFiles([0, 1, ...Array(steps).fill(PATHS)], [0, 2, OTHER]),
      'rig.yaml': stringify(rigOf(QD, { ...DEVICES, base })),
      'sweep.yaml': 'rig: rig.yaml\nprocedure: beam-sweep\nsweep: { scene.link: [[0, 1], [0, 2]] }',
    });

  it("is planned again from the log's copy of the files, and notices a change to them", async () => {
    const folder = project();
    const plan = await planCampaign(join(folder, 'sweep.yaml'), { twin: true });
    const recipe = JSON.parse(JSON.stringify(recipeOf(plan.sources)));
    writeFileSync(join(folder, QD.file), qdText([0, 1, OTHER], [0, 2, OTHER]));
    await expect(requireSameFiles(recipe.data)).rejects.toThrow(/qdOutput.json has changed/);
    const changed = await planCampaign(join(folder, 'sweep.yaml'));
    expect(() => requireSameRig(plan, changed)).toThrow(/twin's files hold other values/);
    for (const name of [QD.file, 'paraCfgCurrent.txt']) rmSync(join(folder, name));
    const again = await planFrom(sourcesOf(recipe));
    expect(again.points.map(({ rig }) => rig.fileData)).toEqual(plan.points.map(({ rig }) => rig.fileData));
  });

  it('gives the same bytes on a served twin, with more paths than a frame holds', async () => {
    const folder = project(8000);
    const served = join(scratchFolder(), 'served.yaml');
    const twin = await serveTwin(join(folder, 'rig.yaml'), { writeRig: served, over: 'tcp' });
    onTestFinished(() => twin.close());
    expect(readFileSync(served, 'utf8')).toContain(join(folder, QD.file));
    const inMemory = await runExperimentFile(join(folder, 'sweep.yaml'));
    const overTcp = await runExperimentFile(join(folder, 'sweep.yaml'), { rig: served });
    expect(overTcp.capturesSha256).toBe(inMemory.capturesSha256);
    const [first, second] = overTcp.query('SELECT truth FROM runs');
    expect(first).not.toEqual(second);
  });
});

it('inspect lists the links and the paths', async () => {
  const cwd = scratchFolder({ ...qdFiles([0, 1, OTHER, PATHS], [1, 0, OTHER]), ...saved(sionna()) });
  const { links, paths } = await beamrigJson(['inspect', QD.file, '--set', 'step=1'], { cwd });
  expect(links).toMatchObject([{ link: [0, 1], steps: 2, paths: 2 }, { link: [1, 0] }]);
  expect(paths).toMatchObject([{ gainDb: 0, arrival: { thetaDeg: 90, phiDeg: 20 } }, { gainDb: -6 }]);
  const { stdout } = await beamrig(['inspect', 'paths.npz', '--set', 'link=[2, 1]'], { cwd });
  expect(stdout).toMatch(/theta_r[^]*Sionna RT, traced at 28 GHz[^]*-6.000 .* 31.004 /);
});
