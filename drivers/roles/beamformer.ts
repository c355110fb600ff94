import { complexArray, range, setValue, valueAt, type ComplexCube, type ComplexMatrix } from '../../core/arrays.js';
import { dividedBy, powerOf, type Complex } from '../../core/complex.js';
import { elementCount } from '../../core/antennas/geometry.js';
import { RecentValues } from '../../core/memo.js';
import { dbToAmplitude, phasor, powerToDb, phaseTurns } from '../../core/portable-math.js';
import { elementsByPort, type Antennas } from './antennas.js';
import { strongestCodes, type PhaseStates } from './code-table.js';
import type { RoleRules, Stateful } from './rules.js';

/** A network of phase shifters, each with an optional attenuator, between antenna ports and RF chains. */
export interface BeamformerSpec extends Antennas {
  readonly chains: number;
  /** `full` joins every port to every chain; `subarrays` gives each chain its own run of ports. */
  readonly architecture: 'full' | 'subarrays';
  readonly phaseBits: number;
  /** 0 where there are no attenuators. */
  readonly gainBits: number;
  readonly gainStepDb: number;
  /** In place of steps in dB, the amplitude falls evenly from 1 at code 0 to nothing at the last. */
  readonly linearGain?: boolean;
  /** How long to wait after a change before capturing. */
  readonly settleS: number;
  /** How many states it can run through on its own clock while it transmits. */
  readonly tableStates?: number;
  /** How many states it can run through on request, with a capture of its own device's receiver at each. */
  readonly sweepStates?: number;
  /** It cannot be asked for its codes, so they are unknown until it is set. */
  readonly writeOnly?: boolean;
  /** Where it has a mixer of its own: the frequency at which its chains come out. */
  readonly ifHz?: number;
  /** Where its shifters' true codes have been measured. */
  readonly phaseStates?: PhaseStates;
  /** From a calibration: the fixed gain of each shifter with its element and chain, interleaved. */
  readonly gains?: readonly number[];
  /** From a calibration: its codes turn the phase backwards. */
  readonly lagging?: boolean;
  /** Whether the attenuators are to make up for the sizes of `gains`. Their phases always are made up for. */
  readonly equalize?: boolean;
}

/**
 * One code for each shifter, chain by chain and then port by port.
 * Phase code c advances the signal by c / 2^phaseBits turns, and gain code c lowers it by c · gainStepDb.
 */
export interface ShifterCodes {
  readonly phaseCodes: readonly number[];
  /** Empty where there are no attenuators. */
  readonly gainCodes: readonly number[];
}

export interface TableTiming {
  readonly dwellSamples: number;
  readonly periodSamples: number;
}

/** Whenever the device's clock is at a multiple of the period, the shifters hold each state in turn for its dwell. */
export interface StateTable extends TableTiming {
  readonly states: readonly ShifterCodes[];
}

/** With a table, its own codes are those at which the shifters rest between the table's runs. */
export interface BeamformerState extends ShifterCodes {
  readonly table?: StateTable;
}

export interface BeamformerRole extends Stateful<BeamformerState> {
  /** Where its spec has `ifHz`: sets its mixer so that this carrier comes out there. */
  tune?(carrierHz: number): Promise<void>;
}

export const beamformerRules: RoleRules<BeamformerSpec, BeamformerState, BeamformerRole> = {
  /** Most keep their beam. One with a mixer needs tuning, and one that cannot be read has no known state until it is set. */
  async rest({ spec, role, carrierHz, set, wait }) {
    if (!spec.ifHz && !spec.writeOnly) return;
    await role.tune?.(carrierHz);
    await set(restingState(spec));
    await wait(spec.settleS);
  },
  tune: async ({ role, carrierHz }) => role.tune?.(carrierHz),
};

export interface Shifter {
  readonly chain: number;
  readonly element: number;
}

export function portsPerChain({ geometry, architecture, chains }: BeamformerSpec): number {
  return elementCount(geometry) / (architecture === 'full' ? 1 : chains);
}

/** What each shifter joins, in the order of the codes. */
export function shiftersOf(spec: BeamformerSpec): Shifter[] {
  const [elements, ports] = [elementsByPort(spec), portsPerChain(spec)];
  return range(spec.chains * ports).map((index) => ({
    chain: Math.floor(index / ports),
    element: elements[index % elements.length],
  }));
}

/**
 * The codes nearest to the wanted weights. Each chain's strongest weight gets no attenuation.
 *
 * @param weights chains × elements: what each signal is to be multiplied by, so a beam takes its steering vector's conjugate
 */
export function stateFor(spec: BeamformerSpec, weights: ComplexMatrix): BeamformerState {
  const shifters = shiftersOf(spec);
  const wanted = shifters.map(({ chain, element }, index) =>
    beforeErrors(spec, index, valueAt(weights, chain * weights.shape[1] + element)),
  );
  const levels = 1 << spec.phaseBits;
  const phaseCodes = spec.phaseStates
    ? strongestCodes(spec.phaseStates, wanted)
    : wanted.map((weight) => Math.round(phaseTurns(weight) * levels) & (levels - 1));
  if (spec.gainBits === 0) return { phaseCodes, gainCodes: [] };

  const strongest = new Float64Array(spec.chains).fill(Number.MIN_VALUE);
  shifters.forEach(({ chain }, index) => (strongest[chain] = Math.max(strongest[chain], powerOf(wanted[index]))));
  const lastCode = (1 << spec.gainBits) - 1;
  const gainCodes = shifters.map(({ chain }, index) => {
    const loss = strongest[chain] / powerOf(wanted[index]);
    const steps = spec.linearGain ? lastCode * (1 - 1 / Math.sqrt(loss)) : powerToDb(loss) / spec.gainStepDb;
    return Math.min(Math.round(steps), lastCode);
  });
  return { phaseCodes, gainCodes };
}

/** What a shifter must be set to, for the wanted weight to come out of the calibrated hardware. */
function beforeErrors({ gains, equalize, lagging }: BeamformerSpec, shifter: number, wanted: Complex): Complex {
  if (!gains) return wanted;
  const gain = { re: gains[2 * shifter], im: gains[2 * shifter + 1] };
  const { re, im } = dividedBy(wanted, gain);
  const size = equalize ? 1 : Math.sqrt(powerOf(gain));
  return { re: size * re, im: (lagging ? -size : size) * im };
}

function applyErrors({ gains, lagging }: BeamformerSpec, weights: Float64Array): Float64Array {
  for (let at = 0; gains && at < weights.length; at += 2) {
    const [re, im] = [weights[at], lagging ? -weights[at + 1] : weights[at + 1]];
    weights[at] = re * gains[at] - im * gains[at + 1];
    weights[at + 1] = re * gains[at + 1] + im * gains[at];
  }
  return weights;
}

/** No phase and no attenuation: a beam at broadside. */
export function restingState(spec: BeamformerSpec): BeamformerState {
  const zeros = range(spec.chains * portsPerChain(spec)).fill(0);
  return { phaseCodes: zeros, gainCodes: spec.gainBits > 0 ? zeros : [] };
}

/** How far the attenuators can put one weight below another. */
export function attenuationRangeDb({ linearGain, gainBits, gainStepDb }: BeamformerSpec): number {
  return linearGain && gainBits > 0 ? Infinity : ((1 << gainBits) - 1) * gainStepDb;
}

function amplitudeOf({ linearGain, gainBits, gainStepDb }: BeamformerSpec, gainCode: number): number {
  return linearGain ? 1 - gainCode / ((1 << gainBits) - 1) : dbToAmplitude(-gainCode * gainStepDb);
}

const phaseTables = new RecentValues<number, Float64Array>(16);

/** What each phase code multiplies the signal by, interleaved. */
export function phaseStatesOf({ phaseBits, phaseStates }: BeamformerSpec): ArrayLike<number> {
  if (phaseStates) return phaseStates;
  return phaseTables.get(phaseBits, () => {
    const table = complexArray([1 << phaseBits]);
    for (let code = 0; code < table.shape[0]; code++) setValue(table, code, phasor(code / table.shape[0]));
    return table.data;
  });
}

/** What each shifter multiplies its signal by, interleaved. A chain with no attenuation has unit norm. */
export function shifterWeights(
  spec: BeamformerSpec,
  { phaseCodes, gainCodes }: BeamformerState,
  weights = new Float64Array(2 * phaseCodes.length),
): Float64Array {
  const phases = phaseStatesOf(spec);
  const split = 1 / Math.sqrt(portsPerChain(spec));
  for (let index = 0; index < phaseCodes.length; index++) {
    const gainCode = index < gainCodes.length ? gainCodes[index] : 0;
    const magnitude = gainCode === 0 ? split : split * amplitudeOf(spec, gainCode);
    weights[2 * index] = magnitude * phases[2 * phaseCodes[index]];
    weights[2 * index + 1] = magnitude * phases[2 * phaseCodes[index] + 1];
  }
  return applyErrors(spec, weights);
}

/** The weights that a state stands for, chains × elements: quantised, calibrated, and zero where nothing is joined. */
export function appliedWeights(spec: BeamformerSpec, state: BeamformerState): ComplexMatrix {
  const [elements, ports] = [elementsByPort(spec), portsPerChain(spec)];
  const byShifter = shifterWeights(spec, state);
  const weights = complexArray([spec.chains, elements.length]);
  for (let index = 0; 2 * index < byShifter.length; index++) {
    const at = 2 * (Math.floor(index / ports) * elements.length + elements[index % elements.length]);
    weights.data[at] = byShifter[2 * index];
    weights.data[at + 1] = byShifter[2 * index + 1];
  }
  return weights;
}

/** states × elements × chains: each W for which a state gives Wᴴ y. */
export function combinersOf(spec: BeamformerSpec, states: readonly BeamformerState[]): ComplexCube {
  const [{ chains }, elements, shifters] = [spec, elementCount(spec.geometry), shiftersOf(spec)];
  const combiners = complexArray([states.length, elements, chains]);
  const [{ data }, weights] = [combiners, new Float64Array(2 * shifters.length)];
  const places = shifters.map(({ chain, element }) => 2 * (element * chains + chain));
  for (const [step, state] of states.entries()) {
    shifterWeights(spec, state, weights);
    for (let index = 0, first = 2 * step * elements * chains; index < places.length; index++) {
      data[first + places[index]] = weights[2 * index];
      data[first + places[index] + 1] = -weights[2 * index + 1];
    }
  }
  return combiners;
}
