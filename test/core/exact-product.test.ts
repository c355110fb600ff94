import { hash } from 'node:crypto';
import { expect, it } from 'vitest';
import { exactProduct } from '../../core/signal/exact-product.js';
import { Random } from '../../core/signal/random.js';

// The hash is that of the first release's product. Odd sizes reach both the kernel's tiles and its edges.
it("keeps the bits of the twin's product", () => {
  const random = new Random(['exact product']);
  const { data } = exactProduct(random.complexNormals([5, 9]), random.complexNormals([9, 7]));
  expect(hash('sha256', data)).toBe('7ca3701f0e733365a75795f9cde2acac40c08b9afe4b951b85ee0e3daef1fd83');
});
