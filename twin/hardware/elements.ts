/** What an array's antenna elements do to a wave, before any weight is applied. */
import { tabulate, type ComplexVector } from '../../core/arrays.js';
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
