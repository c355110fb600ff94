import { expect, it } from 'vitest';
import { tabulate } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { joinColumns, multiply } from '../../core/linalg/matrix.js';
import { Random } from '../../core/signal/random.js';
import { hadamardCodes, hadamardSolver } from '../../estimators/ris/hadamard.js';

const UNEQUAL = [
  { re: 0.9, im: 0.1 },
  { re: -0.5, im: 0.3 },
];
const statesOf = (codes, levels = UNEQUAL) =>
  tabulate([codes.length, codes[0].length], (at) => levels[codes.flat()[at]]);

it.each([1, 2, 5, 7, 16])('recovers the channels of %i elements and the direct term', (elements) => {
  const states = statesOf(hadamardCodes(elements));
  const truth = new Random(['hadamard']).complexNormals([elements + 1, 3]);
  const ones = tabulate([states.shape[0], 1], () => ({ re: 1, im: 0 }));
  const heard = multiply(joinColumns([states, ones]), truth);
  expect(energy(subtract(hadamardSolver(states)(heard), truth))).toBeLessThan(1e-25);
});

it('leaves other patterns, and states that are alike, to the general solver', () => {
  const codes = hadamardCodes(7);
  expect(hadamardSolver(statesOf(codes.with(3, codes[4])))).toBeUndefined();
  expect(hadamardSolver(statesOf(codes, [UNEQUAL[0], UNEQUAL[0]]))).toBeUndefined();
});
