/** From a sounding to the angles and powers of its paths, by any of the covariance methods. */
import type { Warn } from '../../core/errors.js';
import { GridTransform } from '../../core/antennas/grid-transform.js';
import { RecentValues } from '../../core/memo.js';
import { ascendingSet } from '../../core/antennas/rulers.js';
import { evenlySpaced, meanOfLists, rankDescending } from '../../core/sequences.js';
import { badSetting } from '../../core/validation.js';
import type { AxisLengths } from '../estimator.js';
import { badInput } from '../inputs.js';
import { likeliestPowers } from './likelihood.js';
import { fitPowers, type Paths } from './powers.js';
import { pursue } from './pursuit.js';
import type { CovarianceMethod, IdentificationSettings } from './settings.js';
import type { Sounding } from './sounding.js';
import { musicScores, requireSmoothable, sampleSubspaces, smoothedSubspaces, type Subspaces } from './subspaces.js';

const recentGrids = new RecentValues<string, GridTransform[]>(4);

/** Refuses training that is too small or too large for the method, from its sizes alone. */
export function checkIdentifiable(
  { elements, symbols, blocks, rulers = 1 }: AxisLengths,
  method: CovarianceMethod,
  settings: IdentificationSettings,
): void {
  if (elements === undefined || symbols === undefined || blocks === undefined) return;
  checkRulers(rulers, method, settings);
  if (method === 'ss') requireSmoothable(elements);
  if (method !== 'ml') pathLimit({ elements, symbols, blocks }, method, gridSize(elements, settings), settings.paths);
}

function gridSize(elements: number, { grid = 2 * elements }: IdentificationSettings): number {
  return grid;
}

export function identifyPaths(
  sounding: Sounding,
  method: CovarianceMethod,
  settings: IdentificationSettings,
  warn: Warn,
): Paths {
  requireSuitable(sounding, method, settings);
  const { rangeDeg, paths } = settings;
  const grid = gridSize(sounding.elements, settings);
  const gridDeg = evenlySpaced(...rangeDeg, grid);
  const spacings = sounding.subcarriers.map(({ spacing }) => spacing);
  const grids = recentGrids.get([sounding.elements, grid, rangeDeg, spacings].join(), () =>
    spacings.map((spacing) => new GridTransform(sounding.elements, spacing, gridDeg)),
  );
  if (method === 'ml') return { anglesDeg: gridDeg, powers: likeliestPowers(sounding, grids, settings), grids };

  const limit = pathLimit(sounding, method, grid, paths);
  const anglesAt = (indices: readonly number[]): number[] => ascendingSet(indices).map((index) => gridDeg[index]);
  if (method === 'comp' || method === 'dcomp') {
    const count = paths === 'auto' ? countPaths(sampleSubspaces(sounding), limit, warn) : paths;
    return fitPowers(sounding, anglesAt(pursue(sounding, count, gridDeg, grids)), settings);
  }
  const subspaces = method === 'ss' ? smoothedSubspaces(sounding) : sampleSubspaces(sounding);
  const count = paths === 'auto' ? countPaths(subspaces, limit, warn) : paths;
  const chosen = select(sounding, gridDeg, musicScores(subspaces, count, grids), count, settings.select);
  return fitPowers(sounding, anglesAt(chosen), settings);
}

function requireSuitable({ subcarriers }: Sounding, method: CovarianceMethod, settings: IdentificationSettings): void {
  if (
    subcarriers.every(({ rulerBlocks }) =>
      rulerBlocks.every(({ snapshots }) => snapshots.data.every((value) => value * value === 0)),
    )
  ) {
    throw badInput('samples', 'is all zero.', 'Check that the training was recorded.');
  }
  checkRulers(subcarriers[0].rulerBlocks.length, method, settings);
}

function checkRulers(rulers: number, method: CovarianceMethod, { paths }: IdentificationSettings): void {
  if (rulers === 1) return;
  if (method !== 'dcomp') {
    throw badInput('marks', `has a ruler for each block, which the method ${method} cannot use.`, 'Use dcomp.');
  }
  if (paths === 'auto') {
    throw badSetting(['paths'], 'is auto, which needs the same marks in every block.', 'Give the number of paths.');
  }
}

/** The most paths that the method can identify. Refuses a request for more. */
function pathLimit(
  { elements, symbols, blocks }: Pick<Sounding, 'elements' | 'symbols' | 'blocks'>,
  method: CovarianceMethod,
  grid: number,
  paths: number | 'auto',
): number {
  const limits = [
    method === 'ss'
      ? { most: elements - 1, given: `${elements} elements`, cure: 'Ask for fewer.' }
      : { most: symbols - 1, given: `${symbols} marks`, cure: 'Ask for fewer, add marks, or use ss.' },
    { most: grid, given: `a grid of ${grid}`, cure: 'Ask for fewer, or raise grid.' },
  ];
  if (method === 'music') limits.push({ most: blocks, given: `${blocks} blocks`, cure: 'Ask for fewer, or use ss.' });
  const [{ most, given, cure }] = limits.sort((a, b) => a.most - b.most);
  if ((paths === 'auto' ? 1 : paths) <= most) return most;
  throw badSetting(['paths'], `is ${paths}, but with ${given} ${method} can identify at most ${most}.`, cure);
}

function countPaths(subspaces: Subspaces, limit: number, warn: Warn): number {
  const count = subspaces.countPaths();
  if (count < 1) warn('NO_PATH_DETECTED', 'Nothing stands clear of the noise, so the one path reported may be false.');
  if (count > limit) {
    warn(
      'PATHS_AT_LIMIT',
      `There seem to be more paths than the ${limit} that can be identified, or noisePower is too low.`,
    );
  }
  return Math.min(Math.max(count, 1), limit);
}

/** The highest scores crowd around strong paths, and the peaks merge close ones. With `both`, a fit decides. */
function select(
  sounding: Sounding,
  gridDeg: readonly number[],
  scores: Float64Array,
  count: number,
  rule: IdentificationSettings['select'],
): number[] {
  const ranked = rankDescending(scores);
  const isPeak = (i: number): boolean =>
    (i === 0 || scores[i] > scores[i - 1]) && (i === scores.length - 1 || scores[i] >= scores[i + 1]);
  const largest = ranked.slice(0, count);
  const peaks = [...ranked.filter(isPeak), ...ranked.filter((i) => !isPeak(i))].slice(0, count);
  if (rule !== 'both') return { largest, peaks }[rule];
  const pool = ascendingSet([...largest, ...peaks]);
  if (pool.length === count) return pool;
  const { powers } = fitPowers(
    sounding,
    pool.map((index) => gridDeg[index]),
    { gainFit: 'nnls', symmetry: false },
  );
  return rankDescending(meanOfLists(powers))
    .slice(0, count)
    .map((i) => pool[i]);
}
