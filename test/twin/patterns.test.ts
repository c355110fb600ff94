import { describe, expect, it } from 'vitest';
import { range, valueAt } from '../../core/arrays.js';
import { beamrigJson, scratchFolder } from '../support/cli.js';
import { truthIn, worldWithFiles } from '../support/worlds.js';
import { db, meanPower, sine } from './twin-rig.js';

const CARRIER_HZ = 5e9;
const cosine = (angleDeg) => sine(90 - angleDeg);
const steps = (first, last, step) => range(Math.round((last - first) / step) + 1).map((index) => first + index * step);
const vectorOf = (azimuthDeg, elevationDeg) => [
  cosine(elevationDeg) * sine(azimuthDeg),
  sine(elevationDeg),
  cosine(elevationDeg) * cosine(azimuthDeg),
];

/** An amplitude with no symmetry, in the device's frame. */
const lopsided = ([x, y, z]) => 2 + 0.5 * x - 0.25 * y + z;
const atPolar = (theta, phi) => lopsided([sine(theta) * cosine(phi), sine(theta) * sine(phi), cosine(theta)]);
const dbi = (amplitude) => 2 * db(amplitude);
const DIRECTIONS = [
  [0, 0],
  [33, -12],
  [-71, 41],
  [179, 3],
  [-178.5, -60],
  [20, -0.5],
  [-20, 0.5],
];

function ffd(thetas, phis, blocks = [[5e9, 1]], amplitude = atPolar) {
  const rows = (factor) =>
    thetas.flatMap((theta) =>
      phis.map((phi) =>
        [0.6, 0, 0, -0.8].map((part) => part * factor * Math.sqrt(60) * amplitude(theta, phi)).join(' '),
      ),
    );
  return [
    ...[thetas, phis].map((angles) => `${angles[0]} ${angles.at(-1)} ${angles.length}`),
    ...(blocks[0][0] ? [`Frequencies ${blocks.length}`] : []),
    ...blocks.flatMap(([hertz, factor]) => [...(hertz ? [`Frequency ${hertz}`] : []), ...rows(factor)]),
    '',
  ].join('\n');
}

const table = (header, firsts, seconds, amplitude) =>
  [header, ...seconds.flatMap((b) => firsts.map((a) => `${a},${b},${dbi(amplitude(a, b))}`)), ''].join('\n');

const cut = (name, lossAt) => [`${name} 360`, ...range(360).map((angle) => `${angle}.0 ${lossAt(angle)}`)];
const msi = (gain = 'GAIN 7.85') =>
  [
    ...['NAME panel', 'FREQUENCY 5000', gain],
    ...cut('HORIZONTAL', (angle) => 10 * (1 - cosine(angle)) + 4 * Math.max(0, sine(angle))),
    ...cut('VERTICAL', (angle) => 10 * (1 - cosine(angle)) + 3 * Math.max(0, sine(angle))),
    '',
  ].join('\n');

/** The gain of each path that arrives from one of the directions. */
async function gainsDbi(pattern, files, directions = DIRECTIONS) {
  const devices = { base: { receiver: {}, twin: { pattern } }, user: { transmitter: {} } };
  const scene = { paths: directions.map(([angleDeg, elevationDeg]) => ({ angleDeg, elevationDeg })) };
  const { paths } = truthIn(await worldWithFiles({ carrierHz: CARRIER_HZ, devices, scene }, files));
  return paths.map(({ gain }) => dbi(Math.hypot(gain.re, gain.im)));
}

const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const [HALF, FULL] = [steps(0, 180, 5), steps(0, 355, 5)];
const SPHERE = ffd(HALF, FULL);

describe('one pattern gives the same gains from', () => {
  const zUp = (theta, phi) => lopsided(vectorOf(phi, 90 - theta));
  const twoBlocks = [
    [4.8e9, 3],
    [5.1e9, 1],
  ];
  it.each([
    ['an .ffd', 'a.ffd', SPHERE],
    ['an .ffd with negative θ', 'a.ffd', ffd(steps(-180, 180, 5), steps(0, 175, 5))],
    ['an .ffd with no frequency, and commas', 'a.ffd', ffd(HALF, steps(-180, 180, 5), [[0, 1]]).replaceAll(' ', ', ')],
    ['the nearest of two frequencies', 'a.ffd', ffd(HALF, FULL, twoBlocks)],
    ['an .ffd solved with 4 W', { file: 'a.ffd', incidentPowerW: 4 }, ffd(HALF, FULL, [[5e9, 2]])],
    ['an .ffd that faces x', { file: 'a.ffd', boresight: 'x' }, ffd(HALF, FULL, undefined, zUp)],
    ['a table of θ and φ', 'a.csv', table('Theta [deg],Phi [deg],dB(RealizedGainTotal) []', HALF, FULL, atPolar)],
    [
      'a table of azimuth and elevation',
      'a.csv',
      table('azimuthDeg,elevationDeg,gainDbi', FULL, steps(-90, 90, 5), (a, b) => lopsided(vectorOf(a, b))),
    ],
  ])('%s', async (_, pattern, text) => {
    const expected = DIRECTIONS.map((direction) => dbi(lopsided(vectorOf(...direction))));
    const found = await gainsDbi(pattern, { [pattern.file ?? pattern]: text });
    expect(Math.max(...found.map((gain, index) => Math.abs(gain - expected[index])))).toBeLessThan(0.02);
  });
});

it('reads a single cut, and radiates nothing outside a table', async () => {
  const directions = [
    [30, 0],
    [0, -30],
    [120, 0],
  ];
  const round = await gainsDbi('a.csv', { 'a.csv': 'theta,gain dBi\n0,9\n30,6\n90,-inf\n' }, directions);
  expect(round).toEqual([...closeTo([6, 6], 6), -Infinity]);
  const flat = await gainsDbi('a.csv', { 'a.csv': 'azimuthDeg,gainDbi\n-90,0\n0,9\n30,6\n90,0\n' }, directions);
  expect(flat).toEqual([...closeTo([6, 9], 6), -Infinity]);
});

it("takes an MSI file's gain in dBd, its horizontal cut clockwise and its vertical cut downwards", async () => {
  const directions = [
    [0, 0],
    [90, 0],
    [-90, 0],
    [0, 60],
    [0, -90],
    [180, 60],
  ];
  expect(await gainsDbi('a.msi', { 'a.msi': msi() }, directions)).toEqual(closeTo([10, 0, -4, 5, -3, -5], 6));
  expect(await gainsDbi('a.txt', { 'a.txt': msi('GAIN 10 dBi') }, [[0, 0]])).toEqual(closeTo([10], 6));
});

it("gives 3GPP's element 8 dBi, a beam of 65° and a floor 30 dB down", async () => {
  const directions = [
    [0, 0],
    [32.5, 0],
    [-32.5, 32.5],
    [180, 0],
  ];
  expect(await gainsDbi('3gpp', {}, directions)).toEqual(closeTo([8, 5, 2, -22], 9));
});

describe('in the room', () => {
  const open = (devices) =>
    worldWithFiles({ carrierHz: CARRIER_HZ, devices, scene: { kind: 'room' } }, { 'a.ffd': SPHERE });
  const pose = { positionM: vectorOf(50, 20).map((part) => 100 * part) };

  it("turns with its device, and serves an analyser's source", async () => {
    const level = async (twin) => {
      const base = { meter: { quantity: 's21' }, pose, source: { pose: { azimuthDeg: 20 }, twin } };
      return db(meanPower(truthIn(await open({ base }), { from: 'base.source' }).channel));
    };
    expect((await level({ pattern: 'a.ffd' })) - (await level({}))).toBeCloseTo(dbi(lopsided(vectorOf(30, 20))), 1);
  });

  it("replaces the cosine of a surface's cell, and leaves it the gain of its area", async () => {
    const incident = async (twin) => {
      const ris = {
        geometry: { kind: 'planar', rows: 2, columns: 2, spacing: 0.5 },
        surface: { bits: 1 },
        pose: {},
        twin,
      };
      const devices = { ris, user: { transmitter: {}, pose }, base: { receiver: {}, pose: { positionM: [0, 0, 9] } } };
      const { re, im } = valueAt(truthIn(await open(devices), { via: 'ris' }).via.incident, 0);
      return dbi(Math.hypot(re, im));
    };
    const expectedDb = (-12 * (50 ** 2 + 20 ** 2)) / 65 ** 2 - db(vectorOf(50, 20)[2]);
    expect((await incident({ pattern: '3gpp' })) - (await incident({}))).toBeCloseTo(expectedDb, 1);
  });
});

it.each([
  ['a.ffd', SPHERE.split('\n').slice(0, 100).join('\n'), /rig.yaml:\d+.*cut short: it ends after line 100/],
  ['a.ffd', `${SPHERE}1 2 3 4\n`, /line 2669, goes on after the 37 × 72 directions/],
  ['a.ffd', SPHERE.replace('5000000000\n', '5000000000\n1 2 x 4\n'), /line 5, should hold the field at θ = 0°/],
  ['a.ffd', SPHERE.replace('0 180 37', '0 180 1e9'), /line 1, gives 1000000000 values of θ/],
  ['a.ffd', '', /cut short/],
  ['a.ffd', ffd(HALF, [0, 90]), /covers φ only from 0° to 90°/],
  ['a.ffd', ffd(steps(-180, 180, 5), [0, 90]), /covers φ only from 0° to 90°/],
  ['a.ffd', ffd(HALF, FULL, [[28e9, 1]]), /twin.pattern is wanted at 5 GHz, but a.ffd is for 28 GHz.*frequencyHz/],
  ['a.msi', msi('TILT 0'), /gives no gain.*GAIN 17.5 dBi/],
  ['a.msi', msi('GAIN high'), /line 3, gives the gain as "high"/],
  ['a.msi', msi().replace(/^7\.0 .*\n/m, ''), /line 364, should hold row 360 of 360/],
  ['a.msi', msi().replace(/^7\.0 .*/m, '7.0 -12'), /line 12, has a loss of -12 dB/],
  ['a.msi', msi().split('VERTICAL')[0], /no VERTICAL cut/],
  ['a.csv', '0,1\n10,2\n', /Name its columns/],
  ['a.csv', 'theta,gain\n0,1\n10,2\n', /"gain", whose unit/],
  ['a.csv', 'theta,gainDbi\n0,1\n10,2\n10,3\n', /line 4, repeats a direction/],
  ['a.csv', 'theta,gainDbi\n0,1\n10,nan\n20,3\n', /line 3, has no valid "gainDbi"/],
  ['a.csv', 'theta,phi,gainDbi\n0,0,1\n0,180,1\n90,0,1\n', /3 rows, for 2 × 2 angles/],
])('refuses a broken %s, case %#', async (name, text, message) => {
  const refusal = { name: 'InputError', message: expect.stringMatching(message) };
  await expect(gainsDbi(name, { [name]: text })).rejects.toMatchObject(refusal);
});

it('is shown by inspect', async () => {
  const { patterns } = await beamrigJson(['inspect', 'a.msi'], { cwd: scratchFolder({ 'a.msi': msi() }) });
  expect(patterns).toMatchObject([{ frequencyHz: 5e9, peakDbi: 10 }]);
  expect(patterns[0].cuts[0]).toEqual({
    angleDeg: -90,
    inAzimuthDbi: expect.closeTo(-4),
    inElevationDbi: expect.closeTo(-3),
  });
});
