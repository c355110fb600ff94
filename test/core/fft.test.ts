import RadixFft from 'fft.js';
import { expect, it } from 'vitest';
import { complexArray, range, tabulate, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { energy, subtract } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/signal/fft.js';
import { Random } from '../../core/signal/random.js';

it.each([1, 2, 3, 4, 5, 7, 8, 12, 97, 128, 225, 600])('equals the defining sum at length %i, and inverts', (length) => {
  const x = new Random([length]).complexNormals([length]);
  const expected = tabulate([length], (k) =>
    range(length)
      .map((n) => [n, (-2 * Math.PI * ((k * n) % length)) / length])
      .map(([n, angle]) => times(valueAt(x, n), { re: Math.cos(angle), im: Math.sin(angle) }))
      .reduce((sum, { re, im }) => ({ re: sum.re + re, im: sum.im + im })),
  );
  expect(energy(subtract(fft(x), expected)) / energy(expected)).toBeLessThan(1e-28);
  expect(energy(subtract(inverseFft(expected), x)) / energy(x)).toBeLessThan(1e-28);
});

it('equals fft.js on a long signal', () => {
  const x = new Random(['long']).complexNormals([1 << 15]);
  const expected = complexArray(x.shape);
  new RadixFft(x.shape[0]).transform(expected.data, x.data);
  expect(energy(subtract(fft(x), expected)) / energy(expected)).toBeLessThan(1e-29);
});

it.each([
  [3, 5],
  [7, 11],
])('puts a plane wave in one bin of a transform along both axes of %i × %i', (rows, columns) => {
  const wave = tabulate([rows, columns], (at) => {
    const angle = 2 * Math.PI * ((2 * Math.floor(at / columns)) / rows + (at % columns) / columns);
    return { re: Math.cos(angle), im: Math.sin(angle) };
  });
  const expected = tabulate([rows, columns], (at) => ({ re: at === 2 * columns + 1 ? rows * columns : 0, im: 0 }));
  expect(energy(subtract(fft(fft(wave, 0), 1), expected))).toBeLessThan(1e-24);
  expect(energy(subtract(inverseFft(inverseFft(expected, 0), 1), wave))).toBeLessThan(1e-24);
});
