import { expect, it } from 'vitest';
import { gaussLegendre } from '../../estimators/holographic/quadrature.js';

const integral = (f, nodes) => nodes.reduce((sum, { at, weight }) => sum + weight * f(at), 0);

it('integrates a polynomial of degree 31 exactly on one panel', () => {
  expect(integral((x) => x ** 31, gaussLegendre(0, 1, 1))).toBeCloseTo(1 / 32, 15);
});

it('integrates two turns a panel to full precision', () => {
  expect(integral(Math.cos, gaussLegendre(1, 51, 4))).toBeCloseTo(Math.sin(51) - Math.sin(1), 13);
});
