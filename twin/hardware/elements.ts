/** What an array's antenna elements do to a wave, before any weight is applied. */
import { tabulate, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { distanceM, wavelengthM, type Vector3 } from '../../core/antennas/geometry.js';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import type { Impairments } from './impairments.js';

/** Each element's fixed complex gain: log-normal in size, normal in phase, and zero if it is dead. */
export function elementGains(elements: number, impairments: Impairments, random: Random): ComplexVector {
  const { gainErrorDb, phaseErrorDeg, deadElements } = impairments;
  return tabulate([elements], (element) => {
    const gain = phasor((phaseErrorDeg * random.normal()) / 360, dbToAmplitude(gainErrorDb * random.normal()));
    return deadElements.includes(element) ? { re: 0, im: 0 } : gain;
  });
}

/** Each phase shifter's own fixed gain. Unlike an element's, it differs between the chains that meet there. */
export function shifterGains(
  shifters: number,
  phaseBits: number,
  impairments: Impairments,
  random: Random,
): ComplexVector {
  const { shifterGainErrorDb, shifterPhaseErrorDeg, trimmedLines } = impairments;
  const stepTurns = trimmedLines ? 1 / (1 << phaseBits) : 0;
  return tabulate([shifters], () => {
    const turns = (shifterPhaseErrorDeg * random.normal()) / 360 + stepTurns * random.uniform(-0.5, 0.5);
    return phasor(turns, dbToAmplitude(shifterGainErrorDb * random.normal()));
  });
}

/**
 * Each element also hears what the others scatter, as a spherical wave. At distance d that is
 * c · (d₀ / d) · exp(−j 2π (d − d₀) / λ), where c is the coupling at the least distance d₀.
 */
export function couplingMatrix(
  positionsM: readonly Vector3[],
  impairments: Impairments,
  carrierHz: number,
): ComplexMatrix | undefined {
  const { couplingDb, couplingPhaseDeg } = impairments;
  if (couplingDb === undefined) return undefined;
  const distancesM = positionsM.flatMap((a) => positionsM.map((b) => distanceM(a, b)));
  const leastM = distancesM.reduce((least, distance) => (distance > 0 ? Math.min(least, distance) : least), Infinity);
  return tabulate([positionsM.length, positionsM.length], (at) => {
    if (distancesM[at] === 0) return { re: at % (positionsM.length + 1) === 0 ? 1 : 0, im: 0 };
    const turns = couplingPhaseDeg / 360 - (distancesM[at] - leastM) / wavelengthM(carrierHz);
    return phasor(turns, (dbToAmplitude(couplingDb) * leastM) / distancesM[at]);
  });
}
