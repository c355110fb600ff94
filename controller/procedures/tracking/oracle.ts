/** What the twin's truth says of a beam at any instant. It knows nothing of the kind of scene. */
import { isDeepStrictEqual } from 'node:util';
import { complexArray, range, reshape, slice, tabulate, valueAt } from '../../../core/arrays.js';
import type { ComplexArray, ComplexMatrix, ComplexVector } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { energy } from '../../../core/elementwise.js';
import type { Direction } from '../../../core/antennas/geometry.js';
import { multiply } from '../../../core/linalg/matrix.js';
import { RecentValues } from '../../../core/memo.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { appliedWeights } from '../../../drivers/roles/beamformer.js';
import type { RigState } from '../../../drivers/roles/roles.js';
import type { ClockTruth, SceneTruth, TruthQuery, TruthSource } from '../../../drivers/roles/scene.js';
import { patternAt, type Pattern } from '../../../drivers/roles/surface.js';
import { predictedPower } from '../../../estimators/ris/cascade.js';
import { bestConfiguration, idealStates } from '../../../estimators/ris/configuration.js';
import { stateAt } from '../captures.js';
import { patternPowers, type Powers } from '../surface/loss.js';
import { summed } from './beams.js';
import type { Steerer, TrackingSetup } from './setup.js';

/** Finer shifters, and even exact phases, gain under 0.004 dB on these. */
const MAX_ORACLE_BITS = 6;

/** The states that were in use at a time. */
export interface Instant {
  readonly timeS: number;
  readonly state: RigState;
}

export class Oracle {
  private readonly weights = new RecentValues<RigState, ComplexVector>(2);
  private clock?: ClockTruth;
  private coupled?: (codes: Pattern) => Promise<ComplexMatrix | undefined>;

  private constructor(
    private readonly scene: TruthSource,
    private readonly link: NonNullable<TrackingSetup['truthLink']>,
    private readonly setup: TrackingSetup,
  ) {}

  static async open(scene: TruthSource, link: Oracle['link'], setup: TrackingSetup): Promise<Oracle> {
    const oracle = new Oracle(scene, link, setup);
    const { clock, via } = await oracle.truth([0], { withoutPaths: true });
    oracle.clock = clock;
    if (!via) return oracle;
    // Asking again for each pattern would triple the work, so that is done only where it makes a difference.
    const coupled = async (codes: Pattern): Promise<ComplexMatrix | undefined> =>
      (await oracle.truth([0], { withoutPaths: true, offsetsHz: [0], codes })).via?.reflections;
    const stripes = range(via.reflections.shape[0]).map((element) => element % 2);
    if (!isDeepStrictEqual(await coupled(stripes), via.reflections)) oracle.coupled = coupled;
    return oracle;
  }

  /** At each instant, and the direction of the user's strongest path at the first. */
  async judge(instants: readonly Instant[]): Promise<{ powers: Powers[]; strongest?: Direction }> {
    const { userEnd } = this.setup;
    const truth = await this.truth(instants.map(({ timeS }) => timeS));
    const powers: Powers[] = [];
    for (const [index, instant] of instants.entries()) powers.push(await this.powersAt(truth, index, instant));
    const paths = (userEnd === 'receiver' ? truth.via?.onwardPaths : truth.via?.paths) ?? truth.paths;
    const path = paths.at(indexOfLargest(paths.map(({ gain }) => powerOf(gain))));
    return { powers, strongest: userEnd === 'receiver' ? path?.departure : path?.arrival };
  }

  private async powersAt({ channel, via }: SceneTruth, index: number, { timeS, state }: Instant): Promise<Powers> {
    const { steerer, sampleRateHz } = this.setup;
    const direct = slice(channel, index);
    if (!('surface' in steerer)) {
      const weights = this.weights.get(state, () => weightsOf(steerer, state));
      return beamPowers(direct, weights, steerer.array.spec.phaseBits);
    }
    const { surface } = steerer;
    if (!via) throw new RangeError(`the scene gave no truth by way of "${surface.device}"`);
    const link = { direct, cascade: slice(via.cascade, index), reflections: via.reflections };
    const pattern = patternAt(stateAt({ state }, surface), timeS * sampleRateHz);
    return patternPowers(link, surface.spec, pattern, this.coupled);
  }

  /** A query's times are on the listener's clock, and a track's on the scene's. */
  private truth(sceneTimesS: readonly number[], further: Partial<TruthQuery> = {}): Promise<SceneTruth> {
    const { steerer, carrierHz } = this.setup;
    const { offsetS = 0, errorPpm = 0 } = this.clock ?? {};
    const timesS = sceneTimesS.map((timeS) => (1 + errorPpm / 1e6) * timeS + offsetS);
    const via = 'surface' in steerer ? steerer.surface.device : undefined;
    return this.scene.truth({ ...this.link, carrierHz, timesS, via, ...further });
  }
}

/** The weights that an array's codes stand for, as one beam. */
function weightsOf({ array, receives }: Extract<Steerer, { array: unknown }>, state: RigState): ComplexVector {
  const chains = appliedWeights(array.spec, stateAt({ state }, array));
  return array.spec.architecture === 'full' && receives ? slice(chains, 0) : summed(chains);
}

/**
 * Under an array's weights, and under the best phase-only ones. Both count as of unit norm.
 *
 * @param channel offsets × receiving elements × transmitting elements
 */
function beamPowers(channel: ComplexArray, weights: ComplexVector, phaseBits: number): Powers {
  const [elements] = weights.shape;
  const outputs = channel.data.length / 2 / elements;
  const reflected: ComplexMatrix = reshape(channel, [outputs, elements]);
  const applied = energy(multiply(reflected, weights)) / energy(weights);
  if (outputs === 1 && phaseBits >= MAX_ORACLE_BITS) return { best: coPhasedPower(channel) / elements, applied };
  const cascade = { shape: [1, elements] as const, reflected, direct: complexArray([outputs]) };
  const phases = idealStates(Math.min(phaseBits, MAX_ORACLE_BITS));
  const [codes] = bestConfiguration(cascade, phases).risPhaseIndices;
  const best = tabulate([elements], (element) => valueAt(phases, codes[element]));
  return { best: predictedPower(cascade, best) / elements, applied };
}

/** (Σ |hₙ|)² */
function coPhasedPower({ data }: ComplexArray): number {
  let sum = 0;
  for (let at = 0; at < data.length; at += 2) sum += Math.sqrt(data[at] * data[at] + data[at + 1] * data[at + 1]);
  return sum * sum;
}
