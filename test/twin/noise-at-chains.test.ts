import { describe, expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { innerProduct } from '../../core/elementwise.js';
import { line, sine, startTwin, turn } from './twin-rig.js';

const [ELEMENTS, SAMPLES] = [8, 20_000];
/** Five standard errors of a covariance of unit noise. */
const TOLERANCE = 5 / Math.sqrt(SAMPLES);

async function listen(twin, anglesDeg, { architecture = 'full', snrDb = 0, on = false } = {}) {
  const array = { geometry: line(ELEMENTS), beamformer: { chains: 4, architecture }, twin };
  const { set, steer, capture } = await startTwin(array, { scene: { snrDb } });
  await set('user', 'transmitter', { on });
  await steer(...anglesDeg);
  return capture(SAMPLES);
}

const covarianceOf = (chains) =>
  chains.flatMap((a) => chains.map((b) => innerProduct(b, a))).map(({ re, im }) => [re / SAMPLES, im / SAMPLES]);

const distance = (a, b) => Math.max(...a.map(([re, im], at) => Math.hypot(re - b[at][0], im - b[at][1])));

/** Of two beams, over the elements that live. */
function overlap(aDeg, bDeg, dead) {
  const terms = range(ELEMENTS)
    .filter((element) => !dead.includes(element))
    .map((element) => turn((element * (sine(bDeg) - sine(aDeg))) / 2, 1 / ELEMENTS));
  return ['re', 'im'].map((part) => terms.reduce((sum, term) => sum + term[part], 0));
}

describe.each(['elements', 'chains'])('noise drawn at the %s', (noiseAt) => {
  it.each([
    { name: 'orthogonal beams', anglesDeg: [-30, 0, 30, 90], dead: [] },
    { name: 'overlapping beams', anglesDeg: [0, 4, 9, 20], dead: [] },
    { name: 'repeated beams', anglesDeg: [5, 5, 12, 5], dead: [] },
    { name: 'fewer live elements than chains', anglesDeg: [0, 10, 25, 50], dead: [0, 2, 3, 4, 6, 7] },
  ])('has the covariance of $name', async ({ anglesDeg, dead }) => {
    const expected = anglesDeg.flatMap((a) => anglesDeg.map((b) => overlap(a, b, dead)));
    const chains = await listen({ noiseAt, deadElements: dead }, anglesDeg);
    expect(distance(covarianceOf(chains), expected)).toBeLessThan(TOLERANCE);
  });
});

it.each(['full', 'subarrays'])(
  'gives other samples of the same covariance on a flawed %s array',
  async (architecture) => {
    const flaws = { gainErrorDb: 1, phaseErrorDeg: 20, shifterPhaseErrorDeg: 20, couplingDb: -15 };
    const [atElements, atChains] = [
      await listen(flaws, [0, 4, 9, 20], { architecture }),
      await listen({ ...flaws, noiseAt: 'chains' }, [0, 4, 9, 20], { architecture }),
    ];
    expect(atChains[0].data[0]).not.toBe(atElements[0].data[0]);
    expect(distance(covarianceOf(atChains), covarianceOf(atElements))).toBeLessThan(Math.SQRT2 * TOLERANCE);
  },
);

it('leaves the signal as it is', async () => {
  const heard = async (noiseAt) => covarianceOf(await listen({ noiseAt }, [0, 4, 9, 20], { snrDb: 300, on: true }));
  expect(distance(await heard('chains'), await heard('elements'))).toBeLessThan(1e-6);
});
