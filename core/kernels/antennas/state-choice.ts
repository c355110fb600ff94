import { addScaled, COMPLEX, conjugate, dot, loadIm, loadRe, zero } from '../exact/complex';

const CODE: usize = 4;

/**
 * Gives each element the code of the state s with the largest Re(g* s), where g = Cᴴ w, and adds C s to `outputs`.
 * C is rows × elements.
 *
 * @param work room for a row and one value more, as `codes` must have too
 */
export function chooseStates(
  codes: usize,
  outputs: usize,
  w: usize,
  c: usize,
  rows: usize,
  elements: usize,
  states: usize,
  count: usize,
  work: usize,
): void {
  const stride = elements * COMPLEX;
  memory.fill(work, 0, stride);
  for (let i: usize = 0; i < rows; i++) addScaled(work, c + i * stride, stride, conjugate(v128.load(w + i * COMPLEX)));
  // Two elements at a time, and by masks, since a branch here cannot be predicted.
  for (let at = work; at < work + stride; at += 2 * COMPLEX, codes += 2 * CODE) {
    const first = v128.load(at), second = v128.load(at, COMPLEX); // prettier-ignore
    const re = v128.shuffle<f64>(first, second, 0, 2), im = v128.shuffle<f64>(first, second, 1, 3); // prettier-ignore
    let best = zero(), furthest = f64x2.splat(-Infinity); // prettier-ignore
    for (let code: usize = 0, state = states; code < count; code++, state += COMPLEX) {
      const along = f64x2.sub(f64x2.mul(re, loadRe(state)), f64x2.mul(im, loadIm(state)));
      best = i32x4.max_s(best, v128.and(i32x4.splat(<i32>code), f64x2.gt(along, furthest)));
      furthest = f64x2.pmax(furthest, along);
    }
    const firstCode = <usize>i32x4.extract_lane(best, 0), secondCode = <usize>i32x4.extract_lane(best, 2); // prettier-ignore
    store<usize>(codes, firstCode);
    store<usize>(codes, secondCode, CODE);
    v128.store(at, v128.load(states + firstCode * COMPLEX));
    v128.store(at, v128.load(states + secondCode * COMPLEX), COMPLEX);
  }
  for (let i: usize = 0; i < rows; i++, outputs += COMPLEX) {
    v128.store(outputs, f64x2.add(v128.load(outputs), dot(c + i * stride, work, stride, 1)));
  }
}
