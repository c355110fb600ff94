import { addScaled, COMPLEX, conjugate, dot } from '../exact/complex';

const CODE: usize = 4;

/**
 * Gives each element the code of the state s with the largest Re(g* s), where g = Cᴴ w, and adds C s to `outputs`.
 * C is rows × elements.
 *
 * @param work room for a row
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
  for (let at = work; at < work + stride; at += COMPLEX, codes += CODE) {
    const re = load<f64>(at), im = load<f64>(at, 8); // prettier-ignore
    let best: usize = 0, furthest = f64x2.splat(-Infinity); // prettier-ignore
    for (let code: usize = 0; code < count; code++) {
      const along = f64x2.splat(re * load<f64>(states + code * COMPLEX) - im * load<f64>(states + code * COMPLEX, 8));
      // By a mask, since a branch here cannot be predicted.
      best ^= (best ^ code) & (<usize>i32x4.extract_lane(f64x2.gt(along, furthest), 0));
      furthest = f64x2.pmax(furthest, along);
    }
    store<usize>(codes, best);
    v128.store(at, v128.load(states + best * COMPLEX));
  }
  for (let i: usize = 0; i < rows; i++, outputs += COMPLEX) {
    v128.store(outputs, f64x2.add(v128.load(outputs), dot(c + i * stride, work, stride, 1)));
  }
}
