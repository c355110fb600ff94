import { expect, it } from 'vitest';
import { elementPositionsM } from '../../core/antennas/geometry.js';
import { Random } from '../../core/signal/random.js';
import { couplingOf } from '../../twin/hardware/coupling.js';

it.each([
  { kind: 'line', elements: 1030, pitchM: 0.005 },
  { kind: 'planar', rows: 26, columns: 40, pitchM: [0.007, 0.005] },
])('a large $kind array couples as spherical waves between all pairs do', (geometry) => {
  const [carrierHz, positionsM] = [28e9, elementPositionsM(geometry)];
  const signals = new Random(['coupling']).complexNormals([positionsM.length, 2]);
  const { data } = couplingOf(geometry, { couplingDb: -20, couplingPhaseDeg: 0 }, carrierHz)(signals);
  for (const element of [0, 77, positionsM.length - 1]) {
    const expected = positionsM.reduce((sum, other, index) => {
      const distanceM = Math.hypot(...other.map((value, axis) => value - positionsM[element][axis]));
      const [re, im] = signals.data.subarray(4 * index + 2);
      if (index === element) return sum + re;
      const phase = (-2 * Math.PI * (distanceM - 0.005) * carrierHz) / 299_792_458;
      return sum + ((0.1 * 0.005) / distanceM) * (re * Math.cos(phase) - im * Math.sin(phase));
    }, 0);
    expect(data[4 * element + 2]).toBeCloseTo(expected, 9);
  }
});
