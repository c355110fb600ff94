import { expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { runPrediction } from '../../estimators/estimator.js';
import { rulerPrediction } from '../../estimators/wideband/prediction.js';

const ruler = (settings) => runPrediction(rulerPrediction, settings).result;
const differences = (marks) => new Set(marks.flatMap((a) => marks.map((b) => Math.abs(a - b))));

it.each([
  [{ kind: 'wichmann' }, 2],
  [{ kind: 'singer', prime: 2 }, 4],
  [{ kind: 'singer', prime: 5 }, 18],
])('%o measures every lag of every array that it fits', (settings, least) => {
  for (let elements = least; elements < 150; elements++) {
    const { marks, complete, count, lowerBound } = ruler({ ...settings, elements });
    expect([marks[0], marks.at(-1), differences(marks).size, complete]).toEqual([0, elements - 1, elements, true]);
    expect(lowerBound).toBe(range(count + 1).find((t) => (t * (t - 1)) / 2 >= elements - 1));
  }
});

it('needs as few marks as a NumPy search found', () => {
  expect([16, 32, 64, 128, 200, 256, 1024].map((elements) => ruler({ elements }).count)).toEqual([
    7, 10, 15, 20, 25, 28, 55,
  ]);
  expect([2, 3, 5, 7, 11].map((prime) => ruler({ kind: 'singer', elements: 200, prime }).count)).toEqual([
    33, 36, 37, 35, 31,
  ]);
});

it("Singer's sets are the known shortest Golomb rulers", () => {
  expect(ruler({ kind: 'singer', elements: 200, prime: 5 }).differenceSet).toEqual([0, 1, 4, 10, 12, 17]);
  expect(ruler({ kind: 'singer', elements: 200, prime: 11 }).differenceSet).toEqual([
    0, 2, 6, 24, 29, 40, 43, 55, 68, 75, 76, 85,
  ]);
});

it('a coprime ruler reports the lags that it misses', () => {
  expect(ruler({ kind: 'coprime', pair: [3, 4] })).toMatchObject({
    elements: 10,
    marks: [0, 3, 4, 6, 8, 9],
    complete: false,
    missingLags: [7],
  });
});

it('padding halves the first widest gap, and never removes a mark', () => {
  expect(ruler({ kind: 'coprime', pair: [3, 4], count: 8 }).marks).toEqual([0, 1, 2, 3, 4, 6, 8, 9]);
  expect(runPrediction(rulerPrediction, { elements: 16, count: 3 })).toMatchObject({
    result: { count: 7 },
    warnings: [{ code: 'RULER_NOT_SHORTENED' }],
  });
});

it('two chains radiate from the marked element alone', () => {
  const { marks, analogPhasesDeg, digital } = ruler({ elements: 10, hybrid: true });
  for (const at of range(marks.length * 10)) {
    const [a, b] = [0, 1].map(
      (chain) => digital[chain] * Math.cos((analogPhasesDeg.data[2 * at + chain] * Math.PI) / 180),
    );
    expect(a + b).toBe(marks[Math.floor(at / 10)] === at % 10 ? 1 : 0);
  }
});

it("the Kruskal bound agrees with NumPy's singular values", () => {
  const bound = (elements, grid) => ruler({ kind: 'full', elements, grid }).kruskalBound;
  expect([100, 200, 400, 800].map((grid) => bound(100, grid))).toEqual([11, 6, 4, 3]);
  expect(bound(200, 100)).toBe(100);
});

it.each([
  [{}, /elements is missing/],
  [{ kind: 'singer', elements: 99, prime: 4 }, /not a prime/],
  [{ kind: 'singer', elements: 17, prime: 5 }, /does not fit in 17/],
  [{ kind: 'coprime' }, /pair is missing/],
  [{ kind: 'coprime', pair: [4, 6] }, /common factor/],
  [{ kind: 'coprime', pair: [5, 7], elements: 30 }, /span of 31/],
  [{ elements: 10, count: 11 }, /count is 11/],
])('refuses %o', (settings, message) => {
  expect(() => ruler(settings)).toThrow(message);
});
