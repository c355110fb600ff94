/** Element signals from a digital array, and the ways in which a file of them tends to be wrong. */
import { column, complexArray, formatShape, range, type ComplexMatrix, type Shape } from '../../core/arrays.js';
import { addScaled, scale } from '../../core/elementwise.js';
import type { Warn } from '../../core/errors.js';
import { gram, joinColumns, trace } from '../../core/linalg/matrix.js';
import { badInput, isPurelyReal } from '../inputs.js';
import { channelMeans, warnOfDcOffset, withoutOffsets } from './dc-offset.js';
import { allZero, requireSignal, sampleCovariance, type Observation } from './observation.js';

export const snapshotsInput = {
  summary: 'the signal of each element of an array',
  axes: ['elements', 'snapshots'],
} as const;

export const CHECK_ELEMENT_AXIS = 'If the elements lie along another axis, set elementAxis.';

/** The eigenproblem grows with the cube of the elements, and takes seconds at this size. */
const MAX_ELEMENTS = 1024;
/** An array with this many times more elements than snapshots is more likely a transposed one… */
const TRANSPOSED_RATIO = 8;
/** …unless it is of a common size. A large one is not worth the wait. */
const TRANSPOSED_ELEMENTS = { warnAbove: 64, refuseAbove: 512 };
/** Powers below this share of the mean are rounding error. */
const NEGLIGIBLE = 1e-12;
/** In fewer snapshots, two elements' integer samples may agree by chance. */
const SNAPSHOTS_TO_COMPARE = 4;

/** @param more further snapshots, which count alike */
export function observeSnapshots(snapshots: ComplexMatrix, warn: Warn, more?: ComplexMatrix): Observation {
  checkLayout(snapshots.shape, warn);
  const all = more ? joinColumns([snapshots, more]) : snapshots;
  const [covariance, count] = [sampleCovariance(all), all.shape[1]];
  if (more && snapshots.data.every((part) => part === 0)) throw allZero('snapshots');
  return { ...checkedObservation(covariance, count, isPurelyReal(snapshots), warn), samples: all };
}

/** As `observeSnapshots` after `handleDcOffset`, for snapshots that come in one or more blocks. */
export function observeBlocks(
  blocks: Iterable<ComplexMatrix>,
  removeMean: boolean | undefined,
  warn: Warn,
): Observation {
  let totals: { origin: Float64Array; sum: ComplexMatrix; products: ComplexMatrix } | undefined;
  let [count, real] = [0, true];
  for (const block of blocks) {
    const [elements, length] = block.shape;
    requireElementCount('snapshots', elements, CHECK_ELEMENT_AXIS);
    totals ??= {
      origin: column(block, 0).data,
      sum: complexArray([elements, 1]),
      products: complexArray([elements, elements]),
    };
    // Taken from the first snapshot, the sums lose no digits to an offset that is to be removed.
    const shifted = removeMean ? withoutOffsets(block, totals.origin) : block;
    addScaled(totals.products, gram(shifted, 1), 1);
    addScaled(totals.sum, complexArray([elements, 1], channelMeans(shifted.data, length)), length);
    count += length;
    real &&= isPurelyReal(block);
  }
  if (!totals) throw new RangeError('there is no block of snapshots');
  const [covariance, mean] = [scale(totals.products, 1 / count), scale(totals.sum, 1 / count)];
  if (removeMean) addScaled(covariance, gram(mean, 1), -1);
  if (removeMean === undefined) warnOfDcOffset(mean.data, trace(covariance), count, warn);
  checkLayout([mean.shape[0], count], warn);
  return checkedObservation(covariance, count, real, warn);
}

function checkedObservation(covariance: ComplexMatrix, count: number, real: boolean, warn: Warn): Observation {
  requireSignal(covariance, 'snapshots');
  if (real) warnOfRealSnapshots(warn);
  warnOfDeadElements(covariance, warn);
  if (count >= SNAPSHOTS_TO_COMPARE) warnOfDuplicates(covariance, warn);
  return { covariance, snapshots: count };
}

export function requireElementCount(input: string, elements: number, cure: string): void {
  if (elements >= 2 && elements <= MAX_ELEMENTS) return;
  const found = elements === 1 ? 'only 1 element' : `${elements} elements`;
  throw badInput(input, `has ${found}, but angles are estimated from 2 to ${MAX_ELEMENTS}.`, cure);
}

function checkLayout(shape: Shape, warn: Warn): void {
  const [elements, count] = shape;
  requireElementCount('snapshots', elements, CHECK_ELEMENT_AXIS);
  if (count === 1 || elements <= Math.max(TRANSPOSED_RATIO * count, TRANSPOSED_ELEMENTS.warnAbove)) return;
  const problem = `has the shape ${formatShape(shape)}: ${elements} elements but only ${count} snapshots, so it may be transposed.`;
  if (elements > TRANSPOSED_ELEMENTS.refuseAbove) throw badInput('snapshots', problem, CHECK_ELEMENT_AXIS);
  warn('PROBABLY_TRANSPOSED', `The input "snapshots" ${problem} ${CHECK_ELEMENT_AXIS}`);
}

function warnOfRealSnapshots(warn: Warn): void {
  warn(
    'REAL_DATA',
    'The snapshots are purely real, so every angle and its mirror image about broadside fit equally well. ' +
      'If I and Q are stored apart, such as on an axis of length 2, join them as I + jQ.',
  );
}

function warnOfDeadElements(covariance: ComplexMatrix, warn: Warn): void {
  const [elements] = covariance.shape;
  const least = (NEGLIGIBLE * trace(covariance)) / elements;
  const dead = range(elements).filter((m) => covariance.data[2 * m * (elements + 1)] <= least);
  if (dead.length === 0) return;
  warn(
    'DEAD_ELEMENTS',
    `Dead elements, which recorded only zeros: ${dead.join(', ')} (counting from 0). ` +
      'They bias the angles and the count of sources. Check their cables and channels.',
  );
}

function warnOfDuplicates({ shape: [elements], data }: ComplexMatrix, warn: Warn): void {
  const step = 2 * (elements + 1);
  for (let lag = 1; lag < elements; lag++) {
    const copied: number[] = [];
    for (let m = 0; m + lag < elements; m++) {
      const own = data[m * step], other = data[(m + lag) * step]; // prettier-ignore
      if (own + other - 2 * data[m * step + 2 * lag] < NEGLIGIBLE * (own < other ? own : other)) copied.push(m);
    }
    if (copied.length === 0) continue;
    // A noiseless wave from 30° repeats every 4 elements, all along the array.
    if (lag > 1 && copied.length > 1 && copied.length === elements - lag) return;
    const which =
      lag === 1 && copied.length === elements - 1 ? 'All elements' : `Elements ${copied[0]} and ${copied[0] + lag}`;
    warn(
      'DUPLICATE_ELEMENTS',
      `${which} hold identical samples, which separate receivers never do. ` +
        'Unless this is a noiseless simulation, a channel was duplicated and the angles are wrong.',
    );
    return;
  }
}
