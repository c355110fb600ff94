/** What the twin's truth says of a beam at any instant. It knows nothing of the kind of scene. */
import { isDeepStrictEqual } from 'node:util';
import { complexArray, range, reshape, slice, tabulate, valueAt } from '../../../core/arrays.js';
import type { ComplexArray, ComplexMatrix } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { energy } from '../../../core/elementwise.js';
import type { Direction } from '../../../core/antennas/geometry.js';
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

/** Finer shifters gain under 0.004 dB on these. */
const MAX_ORACLE_BITS = 6;

/** The states that were in use at a time. */
export interface Instant {
  readonly timeS: number;
  readonly state: RigState;
}

export class Oracle {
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
    for (const [index, { state }] of instants.entries()) powers.push(await this.powersAt(truth, index, state));
    const paths = (userEnd === 'receiver' ? truth.via?.onwardPaths : truth.via?.paths) ?? truth.paths;
    const path = paths.at(indexOfLargest(paths.map(({ gain }) => powerOf(gain))));
    return { powers, strongest: userEnd === 'receiver' ? path?.departure : path?.arrival };
  }

  private async powersAt({ channel, via }: SceneTruth, index: number, state: RigState): Promise<Powers> {
    const { steerer } = this.setup;
    const direct = slice(channel, index);
    if (!('surface' in steerer)) return beamPowers(direct, steerer, state);
    const { surface } = steerer;
    if (!via) throw new RangeError(`the scene gave no truth by way of "${surface.device}"`);
    const link = { direct, cascade: slice(via.cascade, index), reflections: via.reflections };
    return patternPowers(link, surface.spec, patternAt(stateAt({ state }, surface)), this.coupled);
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

/**
 * Under the weights that an array's codes stand for, and under the best phase-only ones. Both have unit norm.
 *
 * @param channel offsets × receiving elements × transmitting elements
 */
function beamPowers(
  channel: ComplexArray,
  { array, receives }: Extract<Steerer, { array: unknown }>,
  state: RigState,
): Powers {
  const { spec } = array;
  const chains = appliedWeights(spec, stateAt({ state }, array));
  const elements = chains.shape[1];
  const weights = spec.architecture === 'full' && receives ? slice(chains, 0) : summed(chains);
  const outputs = channel.data.length / 2 / elements;
  const reflected: ComplexMatrix = reshape(channel, [outputs, elements]);
  const cascade = { shape: [1, elements] as const, reflected, direct: complexArray([outputs]) };
  const phases = idealStates(Math.min(spec.phaseBits, MAX_ORACLE_BITS));
  const [codes] = bestConfiguration(cascade, phases).risPhaseIndices;
  const best = tabulate([elements], (element) => valueAt(phases, codes[element]));
  return {
    best: predictedPower(cascade, best) / elements,
    applied: predictedPower(cascade, weights) / energy(weights),
  };
}
