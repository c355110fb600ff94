import { expect, it } from 'vitest';
import { raisedCosine } from '../../core/signal/pulse.js';

const sinc = (x) => Math.sin(Math.PI * x) / (Math.PI * x);

it.each([0, 0.3, 0.8, 1])('the raised cosine of roll-off %f equals the usual quotient', (rollOff) => {
  for (const t of [-2.7, 0.1, 1, 3.45]) {
    const quotient = (sinc(t) * Math.cos(Math.PI * rollOff * t)) / (1 - (2 * rollOff * t) ** 2);
    expect(raisedCosine(t, rollOff)).toBeCloseTo(quotient, 14);
  }
  expect(raisedCosine(0, rollOff)).toBeCloseTo(1, 15);
});

it('the raised cosine takes its limit where the quotient is 0/0', () => {
  expect(raisedCosine(0.625, 0.8)).toBeCloseTo((Math.PI / 4) * sinc(0.625), 15);
});
