import { expect, it } from 'vitest';
import { formatResult } from '../../cli/result-text.js';
import { complexArray, range } from '../../core/arrays.js';

it('formats a result as lines and tables, with long arrays cut short', () => {
  const text = formatResult({
    paths: [
      { delay: 0.5, gain: { re: 1, im: -2 }, std: { delay: 0.012345 } },
      { delay: 11, gain: { re: 0, im: 3 } },
    ],
    method: 'dft',
    absent: undefined,
    direct: [],
    nmse: { ls: 0.123456, mmse: null },
    grid: Float64Array.from(range(1801)),
    pairs: [range(2), range(2)],
    codes: range(16).map(() => range(8)),
    channel: complexArray([64, 2]),
  });
  expect(text.split('\n')).toEqual([
    'method     dft',
    'direct     none',
    'nmse.ls    0.1235',
    'nmse.mmse  none',
    'grid       0, 1, 2, 3, … (1801 values)',
    'pairs      [0, 1], [0, 1]',
    'codes      16 lists of 8 values',
    'channel    0+0j, 0+0j, 0+0j, 0+0j, … (complex [64, 2])',
    '',
    'paths:',
    '  delay  gain  std.delay',
    '    0.5  1-2j    0.01235',
    '     11  0+3j',
  ]);
});
