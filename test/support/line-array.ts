/** Recordings of a line array, written from the signal model and not with the product's own steering vectors. */
import { range, reshape, slices, stack, tabulate } from '../../core/arrays.js';
import { addScaled, energy, subtract } from '../../core/elementwise.js';
import { adjointMultiply, multiply } from '../../core/linalg/matrix.js';

export const turn = (turns, magnitude = 1) => ({
  re: magnitude * Math.cos(2 * Math.PI * turns),
  im: magnitude * Math.sin(2 * Math.PI * turns),
});

/** elements × angles */
export const waves = (elements, anglesDeg, spacing = 0.5) =>
  tabulate([elements, anglesDeg.length], (i) =>
    turn(spacing * Math.floor(i / anglesDeg.length) * Math.sin((anglesDeg[i % anglesDeg.length] * Math.PI) / 180)),
  );

/** √P · response · symbols, in white noise of unit power unless `noise` says otherwise. */
export function hear(random, response, symbols, snrDb, noise = 1) {
  const heard = random.complexNormals([response.shape[0], symbols.shape[1]], noise);
  addScaled(heard, multiply(response, symbols), 10 ** (snrDb / 20));
  return heard;
}

/** What a hybrid array records through each combiner, given the elements' signals at that step. */
export const sweepThrough = (combiners, signalsAtStep) =>
  stack(slices(combiners).map((combiner) => adjointMultiply(combiner, signalsAtStep())));

/** DFT beams in consecutive groups that start `advance` beams apart, with phases of `bits` bits if given. */
export function dftCodebook(elements, chains, { advance = chains, bits } = {}) {
  const quantise = (turns) => (bits ? Math.round(turns * 2 ** bits) / 2 ** bits : turns);
  return stack(
    range(elements / advance).map((step) =>
      tabulate([elements, chains], (i) =>
        turn(quantise((Math.floor(i / chains) * (step * advance + (i % chains))) / elements), elements ** -0.5),
      ),
    ),
  );
}

export const asRow = (vector) => reshape(vector, [1, vector.shape[0]]);

export const squaredError = (estimate, truth) => energy(subtract(estimate, truth));

/** The largest difference between two lists of angles, which must be equally long. */
export const worstErrorDeg = (found, truth) =>
  found.length === truth.length ? Math.max(...found.map((angle, k) => Math.abs(angle - truth[k]))) : Infinity;

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
