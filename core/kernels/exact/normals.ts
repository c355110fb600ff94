/** Marsaglia and Tsang's ziggurat (J. Stat. Softw. 5(8), 2000) on xoshiro128**: equal layers under exp(−x²/2). */
import { get, REAL, set } from './real';

const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;
/** A word's low bits choose the layer, and the others one of twice this many places in it. */
const PLACES = 16777216.0;

/** Layer i is edges[i] wide, and lies wholly under the curve up to edges[i + 1]. */
const edges = memory.data(8 * (LAYERS + 1), 16);
const heights = memory.data(8 * (LAYERS + 1), 16);
/** The width of a place in each layer. */
const widths = memory.data(8 * LAYERS, 16);

set(edges, 0, LAYER_AREA / density(TAIL_START));
set(edges, 1, TAIL_START);
for (let i = 2; i < LAYERS; i++) {
  set(edges, i, sqrt(-2 * Math.log(LAYER_AREA / get(edges, i - 1) + density(get(edges, i - 1)))));
}
for (let i = 0; i <= LAYERS; i++) set(heights, i, density(get(edges, i)));
for (let i = 0; i < LAYERS; i++) set(widths, i, get(edges, i) / PLACES);

function density(x: f64): f64 {
  return Math.exp((-x * x) / 2);
}

/** Draws `count` values of N(0, deviation²), and moves on the four words at `state`. */
export function fillNormal(to: usize, count: usize, deviation: f64, state: usize): void {
  for (const end = to + count * REAL; to < end;) {
    // This loop calls nothing, so the state stays in registers. Three draws in a hundred leave it.
    let s0 = load<i32>(state), s1 = load<i32>(state, 4), s2 = load<i32>(state, 8), s3 = load<i32>(state, 12); // prettier-ignore
    let layer: i32, x: f64;
    do {
      const word = rotl(s1 * 5, 7) * 9, shifted = s1 << 9; // prettier-ignore
      s2 ^= s0;
      s3 ^= s1;
      s1 ^= s2;
      s0 ^= s3;
      s2 ^= shifted;
      s3 = rotl(s3, 11);
      layer = word & (LAYERS - 1);
      x = (<f64>(word >> 7) + 0.5) * load<f64>(<usize>layer * REAL, widths);
      if (!(abs(x) < load<f64>(<usize>layer * REAL, edges + REAL))) break;
      store<f64>(to, deviation * x);
      to += REAL;
    } while (to < end);
    v128.store(state, i32x4(s0, s1, s2, s3));
    if (to == end) return;
    if (layer == 0) x = copysign(tail(state), x);
    else if (!isUnderCurve(x, layer, uniform(state))) continue;
    store<f64>(to, deviation * x);
    to += REAL;
  }
}

function isUnderCurve(x: f64, layer: i32, share: f64): bool {
  return get(heights, layer) + (get(heights, layer + 1) - get(heights, layer)) * share < density(x);
}

function tail(state: usize): f64 {
  while (true) {
    const beyond = -Math.log(uniform(state)) / TAIL_START;
    if (-2 * Math.log(uniform(state)) > beyond * beyond) return TAIL_START + beyond;
  }
}

/** In the open interval (0, 1). */
function uniform(state: usize): f64 {
  const s0 = load<i32>(state), s1 = load<i32>(state, 4); // prettier-ignore
  const s2 = load<i32>(state, 8) ^ s0, s3 = load<i32>(state, 12) ^ s1; // prettier-ignore
  v128.store(state, i32x4(s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 9), rotl(s3, 11)));
  return (<f64>(<u32>(rotl(s1 * 5, 7) * 9)) + 0.5) / 4294967296.0;
}
