import fc from 'fast-check';
import { expect, it } from 'vitest';
import { atan2Turns, cosTurns, exp, log, phasor, sinTurns } from '../../core/portable-math.js';

const between = (min, max) => fc.integer({ min: 0, max: 1e9 }).map((step) => min + ((max - min) * step) / 1e9);

it("agrees with the platform's functions to the last few bits", () => {
  fc.assert(
    fc.property(between(-1, 1), between(-1, 1), between(-700, 700), (x, y, wide) => {
      expect(Math.abs(cosTurns(x) - Math.cos(2 * Math.PI * x))).toBeLessThan(1e-15);
      expect(Math.abs(sinTurns(x) - Math.sin(2 * Math.PI * x))).toBeLessThan(1e-15);
      expect(Math.abs(atan2Turns(y, x) - Math.atan2(y, x) / (2 * Math.PI))).toBeLessThan(3e-16);
      expect(Math.abs(exp(wide) / Math.exp(wide) - 1)).toBeLessThan(5e-16);
      expect(Math.abs(log(Math.exp(wide)) - wide)).toBeLessThan(5e-16 * Math.max(1, Math.abs(wide)));
    }),
    { numRuns: 2000 },
  );
});

it('is exact on the axes, however many turns in', () => {
  expect(phasor(1e9 + 0.25)).toEqual({ re: 0, im: 1 });
  expect(phasor(-0.5)).toEqual({ re: -1, im: 0 });
});
