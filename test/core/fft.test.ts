import { expect, it } from 'vitest';
import { range, tabulate, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { energy, subtract } from '../../core/elementwise.js';
import { fft, inverseFft } from '../../core/fft.js';
import { Random } from '../../core/random.js';

it.each([1, 2, 3, 4, 8, 12, 97, 128, 600])('equals the defining sum at length %i, and inverts', (length) => {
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

it('puts a plane wave in one bin of a transform along both axes', () => {
  const wave = tabulate([3, 5], (at) => {
    const angle = 2 * Math.PI * ((2 * Math.floor(at / 5)) / 3 + (at % 5) / 5);
    return { re: Math.cos(angle), im: Math.sin(angle) };
  });
  const expected = tabulate([3, 5], (at) => ({ re: at === 2 * 5 + 1 ? 15 : 0, im: 0 }));
  expect(energy(subtract(fft(fft(wave, 0), 1), expected))).toBeLessThan(1e-24);
});
