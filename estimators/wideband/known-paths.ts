import { formatShape, range, type RealArray } from '../../core/arrays.js';
import { badInput, requireLinearPowers } from '../inputs.js';
import type { Paths } from './powers.js';

export function readAngles({ data }: RealArray): number[] {
  const outside = data.find((angleDeg) => Math.abs(angleDeg) > 90);
  if (outside === undefined) return Array.from(data);
  throw badInput('anglesDeg', `holds ${outside}.`, 'Give degrees from broadside, from −90 to 90.');
}

/** The paths that the user supplied, by ascending angle, or undefined if there are none. */
export function readPaths(
  angles: RealArray | undefined,
  powers: RealArray | undefined,
  subcarriers: number,
): Paths | undefined {
  if (!angles && !powers) return undefined;
  if (!angles || !powers) {
    const cure = 'Supply both "anglesDeg" and "powers", or neither, to have them identified.';
    throw badInput(angles ? 'powers' : 'anglesDeg', 'is missing.', cure);
  }
  const anglesDeg = readAngles(angles);
  const count = anglesDeg.length;
  if (powers.data.length !== subcarriers * count) {
    const problem = `has the shape ${formatShape(powers.shape)}.`;
    throw badInput('powers', problem, `It must be ${formatShape([subcarriers, count])}: subcarriers by paths.`);
  }
  requireLinearPowers('powers', powers);
  const order = range(count).sort((a, b) => anglesDeg[a] - anglesDeg[b]);
  return {
    anglesDeg: order.map((i) => anglesDeg[i]),
    powers: range(subcarriers).map((bin) => Float64Array.from(order, (i) => powers.data[bin * count + i])),
  };
}
