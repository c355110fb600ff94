import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { estimateFile } from '../../controller/analysis/recordings/estimate-file.js';
import { complexArray, realArray } from '../../core/arrays.js';
import { scratchFolder } from '../support/cli.js';
import { npzBytes, rawNpy } from '../support/npy.js';

const real = (shape, ...values) => realArray(shape, Float64Array.from(values));
const complex = (shape, ...values) => complexArray(shape, Float64Array.from(values));
const input = (axes, more = {}) => ({ summary: 'test data', axes, ...more });

const SNAPSHOTS = { snapshots: input(['elements', 'snapshots']) };
const PILOTS = { received: input(['elements', 'pilotLength']), pilots: input(['pilotLength']) };
const EITHER = { snapshots: input(['elements', 'snapshots'], { optional: true }), sweep: input(['steps']) };
const BLOCKS = { samples: input(['blocks', 'elements']) };
const CUBE = { samples: input(['symbols', 'antennas', 'samples']) };

/** Runs an estimator whose result is the inputs that it got. */
function read(inputs, arrays, settings) {
  const echo = { inputs, settings: z.strictObject({ spacing: z.number().default(0.5) }), estimate: (got) => got };
  return estimateFile(echo, join(scratchFolder({ 'file.npz': npzBytes(arrays) }), 'file.npz'), settings);
}

/** The main input's shape and real parts. */
async function main(...args) {
  const [{ shape, data }] = Object.values((await read(...args)).result);
  return [shape, [...data.filter((_, i) => i % 2 === 0)]];
}

describe('variable', () => {
  const frames = { frame_10: real([2], 5, 6), frame_2: real([2, 2], 1, 2, 3, 4), frame_2b: real([3], 7, 8, 9) };

  it("defaults to the input's name, or else the only array", async () => {
    expect(await main(SNAPSHOTS, { other: real([1], 1), snapshots: real([1], 2) })).toEqual([[1, 1], [2]]);
    expect(await main(SNAPSHOTS, { other: real([1], 1) })).toEqual([[1, 1], [1]]);
  });

  it('joins the matches of a glob in natural order', async () => {
    const { frame_10, frame_2 } = frames;
    expect(await main(SNAPSHOTS, { frame_10, frame_2 }, { variable: 'frame_*' })).toEqual([
      [2, 3],
      [1, 2, 5, 3, 4, 6],
    ]);
  });

  it.each([
    ['frame_?', frames, [1, 2, 3, 4]],
    ['a*', { ab: real([1], 1), 'a*': real([1], 2) }, [2]],
    ['a.(?)', { 'ab(c)': real([1], 1), 'a.(c)': real([1], 2) }, [2]],
    [7, { 7: real([1], 1), snapshots: real([1], 2) }, [1]],
  ])('%s matches whole names, exact ones first', async (variable, arrays, values) => {
    expect((await main(SNAPSHOTS, arrays, { variable }))[1]).toEqual(values);
  });

  it('leaves an optional main input out where the file holds the others', async () => {
    expect(Object.keys((await read(EITHER, { sweep: real([1], 1) })).result)).toEqual(['sweep']);
  });

  it.each([
    [SNAPSHOTS, frames, {}, /variable is not set.*"snapshots".*frame_2, frame_2b, frame_10/],
    [PILOTS, { pilots: real([1], 1) }, {}, /"received" is missing/],
    [SNAPSHOTS, frames, { variable: 'frame' }, /matches no array.*frame_2, frame_2b, frame_10/],
    [SNAPSHOTS, frames, { variable: '*' }, /"frame_2" has 2 and "frame_2b" has 3/],
    [CUBE, frames, { variable: '*' }, /several arrays.*Name one/],
    [SNAPSHOTS, { empty: real([4, 0]) }, {}, /"empty" has the shape \[4, 0\]/],
    [
      SNAPSHOTS,
      { a: rawNpy("{'descr':'|O','fortran_order':False,'shape':()}", Buffer.alloc(0)) },
      {},
      /no numeric.*pickled/,
    ],
  ])('is refused where it settles nothing (%#)', async (inputs, arrays, settings, message) => {
    await expect(read(inputs, arrays, settings)).rejects.toThrow(message);
  });
});

describe('elementAxis', () => {
  const cube = real([2, 3, 2], 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);

  it.each([
    [undefined, [2, 6], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]],
    [1, [3, 4], [0, 1, 6, 7, 2, 3, 8, 9, 4, 5, 10, 11]],
    [2, [2, 6], [0, 2, 4, 6, 8, 10, 1, 3, 5, 7, 9, 11]],
  ])('%s makes snapshots of the other axes', async (elementAxis, shape, values) => {
    expect(await main(SNAPSHOTS, { snapshots: cube }, { elementAxis })).toEqual([shape, values]);
  });

  it('turns an input of [blocks, elements] only when it is set', async () => {
    const samples = real([2, 3], 1, 2, 3, 4, 5, 6);
    expect(await main(BLOCKS, { samples })).toEqual([
      [2, 3],
      [1, 2, 3, 4, 5, 6],
    ]);
    expect(await main(BLOCKS, { samples }, { elementAxis: 0 })).toEqual([
      [3, 2],
      [1, 4, 2, 5, 3, 6],
    ]);
  });

  it.each([
    [SNAPSHOTS, { cube }, /elementAxis is 3, but "cube" has the shape \[2, 3, 2\]/],
    [CUBE, { cube }, /elementAxis does not apply.*\[symbols, antennas, samples\]/],
    [EITHER, { sweep: real([1], 1) }, /elementAxis does not apply.*no "snapshots"/],
  ])('is refused where it cannot apply (%#)', async (inputs, arrays, message) => {
    await expect(read(inputs, arrays, { elementAxis: 3 })).rejects.toThrow(message);
  });

  it('is suggested for a misspelling, as are the settings of the estimator', async () => {
    await expect(read(SNAPSHOTS, { cube }, { elementsAxis: 1 })).rejects.toThrow(/Did you mean "elementAxis"/);
    await expect(read(SNAPSHOTS, { cube }, { spaceing: 1 })).rejects.toThrow(/Did you mean "spacing"/);
  });
});

describe('join', () => {
  const antennas = { rx10: real([3], 4, 5, 6), rx2: real([1, 3], 1, 2, 3) };

  it.each([{}, { variable: 'rx*' }, { elementAxis: 0 }])('makes an element of each array: %j', async (settings) => {
    expect(await main(SNAPSHOTS, antennas, { join: 'elements', ...settings })).toEqual([
      [2, 3],
      [1, 2, 3, 4, 5, 6],
    ]);
  });

  it('stacks arrays of several elements along elementAxis, and warns without it', async () => {
    const boards = { a: real([2, 2], 1, 3, 2, 4), b: real([2, 2], 5, 7, 6, 8) };
    expect(await main(SNAPSHOTS, boards, { join: 'elements', elementAxis: 1 })).toEqual([
      [4, 2],
      [1, 2, 3, 4, 5, 6, 7, 8],
    ]);
    const { warnings } = await read(SNAPSHOTS, boards, { join: 'elements' });
    expect(warnings[0].message).toMatch(/"a", \[2, 2\], is taken for one antenna/);
  });

  it('is suggested where a few long vectors are joined as snapshots', async () => {
    const { warnings } = await read(SNAPSHOTS, { rx0: antennas.rx10, rx1: antennas.rx10 }, { variable: 'rx*' });
    expect(warnings[0].message).toMatch(/join=elements/);
  });

  it.each([
    [SNAPSHOTS, { ...antennas, rate: real([1], 1) }, /"rate" has 1 and "rx2" has 3/],
    [CUBE, antennas, /join does not apply/],
  ])('is refused where it cannot apply (%#)', async (inputs, arrays, message) => {
    await expect(read(inputs, arrays, { join: 'elements' })).rejects.toThrow(message);
  });
});

describe('conjugate', () => {
  it('applies to every complex input, so that Y = h pᵀ still holds', async () => {
    const arrays = { received: complex([1, 1], -2, 1), pilots: complex([1], 0, 1) };
    const { result } = await read(PILOTS, arrays, { conjugate: true });
    expect(result).toEqual({ received: complex([1, 1], -2, -1), pilots: complex([1], 0, -1) });
  });
});

describe('values that are not finite', () => {
  it('cost their snapshot where they are NaN, in either part', async () => {
    const snapshots = complex([2, 3], NaN, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, NaN);
    expect(await read(SNAPSHOTS, { snapshots })).toEqual({
      result: { snapshots: complex([2, 1], 1, 2, 7, 8) },
      droppedSnapshots: 2,
      warnings: [{ code: 'SNAPSHOTS_DROPPED', message: expect.stringContaining('2 of 3') }],
    });
  });

  it.each([
    [SNAPSHOTS, { x: real([2, 2], NaN, 1, 1, NaN) }, /NaN in each of its 2 snapshots/],
    [SNAPSHOTS, { x: real([1, 2], 1, Infinity) }, /"snapshots".*not finite/],
    [PILOTS, { received: real([1, 2], 1, NaN), pilots: real([2], 1, 1) }, /"received".*not finite/],
  ])('are refused otherwise (%#)', async (inputs, arrays, message) => {
    await expect(read(inputs, arrays)).rejects.toThrow(message);
  });
});
