import { expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { truthIn, worldWithFiles } from '../support/worlds.js';
import { line, mean, meanPower } from './twin-rig.js';

const DEVICES = { base: { geometry: line(2), receiver: {} }, user: { transmitter: {} } };
const open = (scene, devices = DEVICES) =>
  worldWithFiles({ carrierHz: 3.5e9, devices, scene: { kind: 'cdl', ...scene } });
const powerOf = ({ gain }) => gain.re ** 2 + gain.im ** 2;
const weighted = (paths, valueOf) => paths.reduce((sum, path) => sum + powerOf(path) * valueOf(path), 0);

/** The standard normalises each table's RMS delay to 1, which its rounded numbers for D miss. */
it.each([
  ['A', 23 * 20, 1],
  ['B', 23 * 20, 1],
  ['C', 24 * 20, 1],
  ['D', 1 + 13 * 20, 0.994],
  ['CDL-E', 1 + 14 * 20, 1],
])('%s has its rays, a power of 1 and the wanted delay spread', async (model, rays, spread) => {
  const { paths } = truthIn(await open({ model, delaySpreadS: 300e-9 }));
  expect(paths).toHaveLength(rays);
  expect(weighted(paths, () => 1)).toBeCloseTo(1, 12);
  const meanS = weighted(paths, ({ delayS }) => delayS);
  expect(Math.sqrt(weighted(paths, ({ delayS }) => (delayS - meanS) ** 2)) / 300e-9).toBeCloseTo(spread, 3);
});

it('fades about a mean power of 1', async () => {
  const world = await open({ model: 'A' });
  const powers = range(200).map((trial) => {
    world.start({ seed: 1, point: 0, trial });
    return meanPower(truthIn(world, { withoutPaths: true }).channel);
  });
  expect(Math.abs(mean(powers) - 1)).toBeLessThan(3 / Math.sqrt(200));
  expect(Math.min(...powers)).toBeLessThan(0.2);
});

it("spreads a cluster's rays by its spread at each end, paired at random", async () => {
  const cluster = truthIn(await open({ model: 'D' })).paths.slice(21, 41);
  const offsetsOf = (end) => cluster.map((path) => path[end].azimuthDeg - 89.2);
  const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));
  expect([rms(offsetsOf('arrival')), rms(offsetsOf('departure'))]).toEqual([
    expect.closeTo(5, 2),
    expect.closeTo(8, 2),
  ]);
  expect(offsetsOf('arrival').map(Math.sign)).not.toEqual(offsetsOf('departure').map(Math.sign));
});

it('gives the angles of departure to the larger array, or to the named device', async () => {
  const downlink = { base: { geometry: line(2), transmitter: {} }, user: { receiver: {} } };
  const sent = truthIn(await open({ model: 'D' }, downlink), { from: 'base', to: 'user' });
  expect(sent.paths[0].departure.elevationDeg).toBeCloseTo(-8.5, 9);
  expect(truthIn(await open({ model: 'D' })).paths[0].arrival.elevationDeg).toBeCloseTo(-8.5, 9);
  expect(truthIn(await open({ model: 'D', baseStation: 'user' })).paths[0].arrival.elevationDeg).toBeCloseTo(8.5, 9);
  await expect(open({ model: 'D', baseStation: 'bse' })).rejects.toThrow(/baseStation is "bse".*base/);
});
