import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { copyData } from '../../core/json.js';
import { byContent } from '../../core/memo.js';

const name = fc.constantFrom('a', 'b', '1');
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 1e-9, 'a', '1', true, null),
    fc.array(tie('data'), { maxLength: 2 }),
    fc.dictionary(name, tie('data'), { maxKeys: 2 }),
  ),
}));

it('never takes one piece of data for another', () => {
  const text = byContent(JSON.stringify);
  fc.assert(
    fc.property(data, (each) => text(each) === JSON.stringify(each)),
    { numRuns: 3000 },
  );
});

it('computes once for equal data, and again when an object has changed', () => {
  const sum = vi.fn(({ codes }) => codes[0] + codes[1]);
  const [kept, state] = [byContent(sum), { codes: [1, 2] }];
  expect([kept(state), kept(copyData(state))]).toEqual([3, 3]);
  state.codes[0] = 5;
  expect([kept(state), kept({ codes: [1, 2] })]).toEqual([7, 3]);
  expect(sum).toHaveBeenCalledTimes(2);
});

it('forgets what it holds once that passes its limit', () => {
  const compute = vi.fn(String);
  const kept = byContent(compute, 4);
  for (const key of [1, 2, 3, 1, 4, 1]) kept(key);
  expect(compute.mock.calls.flat()).toEqual([1, 2, 3, 4, 1]);
});
