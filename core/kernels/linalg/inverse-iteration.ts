import { addRealScaled, get, REAL, realDot, rescale, set } from '../exact/real';

/** With a shift that is exact to rounding, one step finds the vector; the others part it from close neighbours. */
const STEPS = 3;
/** The vectors of eigenvalues that lie further apart than this share of the largest come out orthogonal unaided. */
const CLUSTER_GAP = 1e-3;
/** A last step that leaves less than this share of the length outside the neighbours has magnified their rounding. */
const MIN_NEW_SHARE = 1e-2;
const MAX_RESIDUAL = 1e-13;

/** One row of the factors of T − shift · I. It is laid over memory that the caller provides. */
class Row {
  reciprocalPivot: f64;
  next: f64;
  afterNext: f64;
  /** What the row below loses of this one. */
  multiple: f64;
  exchanged: bool;
}

const ROW: usize = 5 * REAL;

/**
 * Turns `count` random rows into the eigenvectors of a tridiagonal matrix at unit scale. Gives false where one is not
 * exact to rounding, which can happen among equal eigenvalues.
 *
 * @param values the eigenvalues of those vectors, descending
 * @param work room for five rows
 */
export function inverseIteration(
  vectors: usize,
  count: i32,
  values: usize,
  diagonal: usize,
  off: usize,
  size: i32,
  work: usize,
): bool {
  const stride = <usize>size * REAL, largest = max(1, get(values, 0)); // prettier-ignore
  for (let k = 0, nearest = 0; k < count; k++) {
    const x = vectors + <usize>k * stride;
    while (get(values, nearest) - get(values, k) >= CLUSTER_GAP * largest) nearest++;
    factorShifted(work, diagonal, off, size, get(values, k));
    for (let step = 0; step < STEPS; step++) {
      solve(x, work, size);
      const least = nearest < k && step == STEPS - 1 ? MIN_NEW_SHARE * sqrt(realDot(x, x, stride)) : 0;
      for (let neighbour = vectors + <usize>nearest * stride; neighbour < x; neighbour += stride) {
        addRealScaled(x, neighbour, stride, -realDot(neighbour, x, stride));
      }
      const length = sqrt(realDot(x, x, stride));
      if (!(length > least)) return false;
      rescale(x, stride, 1 / length);
    }
    if (nearest < k && !(residualOf(x, diagonal, off, size, get(values, k)) < MAX_RESIDUAL * largest)) return false;
  }
  return true;
}

/** ‖T x − value · x‖ */
function residualOf(x: usize, diagonal: usize, off: usize, size: i32, value: f64): f64 {
  let sum = 0.0;
  for (let k = 0; k < size; k++) {
    let rest = (get(diagonal, k) - value) * get(x, k);
    if (k > 0) rest += get(off, k - 1) * get(x, k - 1);
    if (k + 1 < size) rest += get(off, k) * get(x, k + 1);
    sum += rest * rest;
  }
  return sqrt(sum);
}

function rowAt(factors: usize, k: i32): Row {
  return changetype<Row>(factors + <usize>k * ROW);
}

/** Elimination with row exchanges. A pivot that vanishes becomes a rounding error. */
function factorShifted(factors: usize, diagonal: usize, off: usize, size: i32, shift: f64): void {
  let head = get(diagonal, 0) - shift;
  let next = size > 1 ? get(off, 0) : 0;
  for (let k = 0; k < size; k++) {
    const left = k + 1 < size ? get(off, k) : 0;
    const below = k + 1 < size ? get(diagonal, k + 1) - shift : 0;
    const right = k + 2 < size ? get(off, k + 1) : 0;
    const row = rowAt(factors, k), exchanged = abs(left) > abs(head), pivot = exchanged ? left : head; // prettier-ignore
    row.exchanged = exchanged;
    row.reciprocalPivot = 1 / (abs(pivot) < f64.EPSILON ? f64.EPSILON : pivot);
    row.next = exchanged ? below : next;
    row.afterNext = exchanged ? right : 0;
    row.multiple = (exchanged ? head : left) * row.reciprocalPivot;
    head = (exchanged ? next : below) - row.multiple * row.next;
    next = (exchanged ? 0 : right) - row.multiple * row.afterNext;
  }
}

function solve(x: usize, factors: usize, size: i32): void {
  let carried = get(x, 0);
  for (let k = 0; k + 1 < size; k++) {
    const row = rowAt(factors, k), below = get(x, k + 1); // prettier-ignore
    const kept = row.exchanged ? below : carried;
    carried = (row.exchanged ? carried : below) - row.multiple * kept;
    set(x, k, kept);
  }
  set(x, size - 1, carried);
  for (let k = size - 1, first = 0.0, second = 0.0; k >= 0; k--) {
    const row = rowAt(factors, k);
    const value = (get(x, k) - row.afterNext * second - row.next * first) * row.reciprocalPivot;
    set(x, k, value);
    second = first;
    first = value;
  }
}
