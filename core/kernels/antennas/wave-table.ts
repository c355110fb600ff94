/**
 * A table of what each channel hears from each direction, in single precision, which is ample for choosing a cell of a
 * grid. A register holds one part of four directions. A group of four has a PAIR, real then imaginary, a channel.
 */
import { COMPLEX } from '../exact/complex';

const SINGLE: usize = 4;
const REGISTER: usize = 16;
const PAIR: usize = 2 * REGISTER;
const INDEX: usize = 4;

/** Copies rows × columns into the corner of height × width, and clears the rest. */
export function padMatrix(to: usize, height: usize, width: usize, from: usize, rows: usize, columns: usize): void {
  memory.fill(to, 0, height * width * COMPLEX);
  for (let i: usize = 0; i < rows; i++)
    memory.copy(to + i * width * COMPLEX, from + i * columns * COMPLEX, columns * COMPLEX);
}

/** Copies one channel's values at the listed cells, four to a group, into the table. */
export function packChannel(table: usize, groups: usize, channels: usize, values: usize, cells: usize): void {
  for (const end = cells + groups * 4 * INDEX; cells < end; cells += 4 * INDEX, table += channels * PAIR) {
    const first = twoValues(values, cells), second = twoValues(values, cells + 2 * INDEX); // prettier-ignore
    v128.store(table, v128.shuffle<f32>(first, second, 0, 2, 4, 6));
    v128.store(table, v128.shuffle<f32>(first, second, 1, 3, 5, 7), REGISTER);
  }
}

function twoValues(values: usize, cells: usize): v128 {
  const first = f32x4.demote_f64x2_zero(v128.load(values + load<usize>(cells) * COMPLEX));
  const second = f32x4.demote_f64x2_zero(v128.load(values + load<usize>(cells, INDEX) * COMPLEX));
  return v128.shuffle<f64>(first, second, 0, 2);
}

/** Scales each direction to unit energy. One that nothing hears becomes zero. */
export function normaliseTable(table: usize, groups: usize, channels: usize): void {
  for (; groups > 0; groups--) {
    const end = table + channels * PAIR;
    let energy = f32x4.splat(0);
    for (let at = table; at < end; at += PAIR)
      energy = f32x4.add(energy, powers(v128.load(at), v128.load(at, REGISTER)));
    const factor = v128.and(f32x4.div(f32x4.splat(1), f32x4.sqrt(energy)), f32x4.gt(energy, f32x4.splat(0)));
    for (; table < end; table += REGISTER) v128.store(table, f32x4.mul(v128.load(table), factor));
  }
}

/** Writes each number times `factor` as a PAIR, with the same value in all lanes. */
export function spreadToLanes(to: usize, from: usize, count: usize, factor: f64): void {
  for (const end = to + count * PAIR; to < end; to += REGISTER, from += 8) {
    v128.store(to, f32x4.splat(<f32>(factor * load<f64>(from))));
  }
}

/**
 * Finds the greatest |Σₖ rotation[k] · responseₖᴴ heardₖ|² over the directions and the rows of `rotations`, if it is
 * above `least`. Each of the `symbols` k has `width` channels. Gives that power, and stores its direction and row.
 *
 * @param found room for a PAIR
 * @param work room for a PAIR a symbol
 */
export function bestInTable(
  found: usize,
  least: f32,
  table: usize,
  groups: usize,
  heard: usize,
  symbols: usize,
  width: usize,
  rotations: usize,
  rows: usize,
  work: usize,
): f32 {
  const bytes = symbols * PAIR;
  for (let group: usize = 0; group < groups; group++, table += width * bytes) {
    // No rotation does better than to bring all symbols into phase, which rules out most directions early.
    const ceiling = matchSymbols(work, table, heard, bytes, width * PAIR);
    if (!v128.any_true(f32x4.gt(f32x4.mul(ceiling, ceiling), f32x4.splat(least)))) continue;
    for (let row: usize = 0; row < rows; row++) {
      const scores = powerOfSum(work, rotations + row * bytes, bytes);
      if (!v128.any_true(f32x4.gt(scores, f32x4.splat(least)))) continue;
      v128.store(found, scores, REGISTER);
      for (let lane: usize = 0; lane < 4; lane++) {
        const score = load<f32>(found + lane * SINGLE, REGISTER);
        if (!(score > least)) continue;
        least = score;
        store<usize>(found, 4 * group + lane);
        store<usize>(found, row, INDEX);
      }
    }
  }
  return least;
}

/** Writes each symbol's responseᴴ · heard, and gives the sum of their magnitudes. */
function matchSymbols(matched: usize, responses: usize, heard: usize, bytes: usize, symbolBytes: usize): v128 {
  let magnitudes = f32x4.splat(0);
  for (const last = matched + bytes; matched < last; matched += PAIR) {
    let re = f32x4.splat(0), im = f32x4.splat(0); // prettier-ignore
    for (const end = heard + symbolBytes; heard < end; heard += PAIR, responses += PAIR) {
      const ar = v128.load(responses), ai = v128.load(responses, REGISTER); // prettier-ignore
      const br = v128.load(heard), bi = v128.load(heard, REGISTER); // prettier-ignore
      re = f32x4.add(re, f32x4.add(f32x4.mul(ar, br), f32x4.mul(ai, bi)));
      im = f32x4.add(im, f32x4.sub(f32x4.mul(ar, bi), f32x4.mul(ai, br)));
    }
    v128.store(matched, re);
    v128.store(matched, im, REGISTER);
    magnitudes = f32x4.add(magnitudes, f32x4.sqrt(powers(re, im)));
  }
  return magnitudes;
}

function powerOfSum(a: usize, b: usize, bytes: usize): v128 {
  let re = f32x4.splat(0), im = f32x4.splat(0); // prettier-ignore
  for (const end = a + bytes; a < end; a += PAIR, b += PAIR) {
    const ar = v128.load(a), ai = v128.load(a, REGISTER), br = v128.load(b), bi = v128.load(b, REGISTER); // prettier-ignore
    re = f32x4.add(re, f32x4.sub(f32x4.mul(ar, br), f32x4.mul(ai, bi)));
    im = f32x4.add(im, f32x4.add(f32x4.mul(ar, bi), f32x4.mul(ai, br)));
  }
  return powers(re, im);
}

function powers(re: v128, im: v128): v128 {
  return f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im));
}
