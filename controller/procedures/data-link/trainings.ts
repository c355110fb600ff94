/** The procedures that can come before the data, and how each one's outcome becomes the states that carry it. */
import { z } from 'zod';
import { range, stack, tabulate, valueAt, type ComplexVector } from '../../../core/arrays.js';
import { powerOf, times } from '../../../core/complex.js';
import { conjugate } from '../../../core/elementwise.js';
import { phaseTurns, phasor } from '../../../core/portable-math.js';
import { badSetting, namedBy } from '../../../core/validation.js';
import { stateFor } from '../../../drivers/roles/beamformer.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';
import { beamTraining } from '../beam-training/beam-training.js';
import type { BeamTrainingSetup } from '../beam-training/setup.js';
import { stateAt, tagged } from '../captures.js';
import { TAGS as ISSAC_TAGS } from '../issac/datasets.js';
import { issac } from '../issac/issac.js';
import type { IssacSetup } from '../issac/setup.js';
import type { Outline, Preparation, Run } from '../procedure.js';
import { risSteer } from '../ris/procedures.js';
import type { RisSetup } from '../ris/setup.js';
import { TAGS as RIS_TAGS } from '../ris/trainer.js';
import type { SearchSetup } from '../surface/search-setup.js';
import { surfaceSearch } from '../surface/surface-search.js';

export const trainingSetting = namedBy(
  'procedure',
  z.discriminatedUnion('procedure', [
    z.strictObject({ procedure: z.literal('none') }),
    beamTraining.settings.extend({ procedure: z.literal('beam-training') }),
    issac.settings.extend({ procedure: z.literal('issac') }),
    risSteer.settings.extend({ procedure: z.literal('ris-steer') }),
    surfaceSearch.settings.extend({ procedure: z.literal('surface-search') }),
  ]),
)
  .prefault('none')
  .describe('The procedure that sets the beams or the surface first, with its own settings');

type TrainingSettings = z.output<typeof trainingSetting>;

export interface Training<Setup = object> {
  prepare(preparation: Preparation<never>): Setup | Promise<Setup>;
  measure(run: Run, setup: Setup): Promise<void>;
  outline?(setup: Setup, label: string): Outline | undefined;
  /** One for each choice that it makes. The data is sent once for each. */
  labels(setup: Setup): string[];
  /** The states of one choice, once `measure` is done. */
  choice(run: Run, setup: Setup, label: string): Change[] | Promise<Change[]>;
  /** How many of the receiver's chains add up to its beam, if not the usual number. */
  chains?(setup: Setup): number | undefined;
}

const none: Training = {
  prepare: () => ({}),
  measure: () => Promise.resolve(),
  labels: () => ['link'],
  choice: () => [],
};

/** It leaves its beams set. */
const byBeamTraining: Training<BeamTrainingSetup> = { ...none, ...beamTraining };

const byIssac: Training<IssacSetup> = {
  ...issac,
  async prepare(preparation) {
    const setup = await issac.prepare(preparation);
    if (setup.beamformer) return setup;
    const problem = `is issac, but "${setup.receiver.device}" is a digital array, which has no beam to set.`;
    throw badSetting(['settings', 'procedure'], problem, 'Leave training out: the receiver combines the channels.');
  },
  labels: (setup) => Object.keys(issac.provides(setup)),
  chains: ({ beamformer }) => (beamformer && hasPairs(beamformer) ? 2 : undefined),

  /** An estimator that gives no channel keeps the beams that it aimed for its pilots. */
  async choice(run, setup, label) {
    const { beamformer, steerBy } = setup;
    if (!beamformer) return [];
    const entry = steerBy.find((each) => each.label === label) ?? { use: 'ls', label, settings: {} };
    const result = await run.estimate(entry, issac.assemble(run.captures, setup)[label]);
    if (result?.channel) return [matchedBeam(beamformer, result.channel as ComplexVector)];
    return heldIn(run, label === 'ls' ? ISSAC_TAGS.baseline : ISSAC_TAGS.pilots(label), beamformer);
  },
};

const byRisSteer: Training<RisSetup> = {
  ...risSteer,
  labels: ({ steerBy }) => steerBy.map(({ label }) => label),
  choice: (run, { surface }, label) => heldIn(run, RIS_TAGS.steered(label), surface),
};

const bySurfaceSearch: Training<SearchSetup> = {
  ...surfaceSearch,
  labels: () => ['link'],
  choice: (run, setup) => [setup, ...(setup.others ?? [])].flatMap(({ surface }) => heldIn(run, 'final', surface)),
};

export const TRAININGS: Readonly<Record<TrainingSettings['procedure'], Training>> = {
  none,
  'beam-training': byBeamTraining,
  issac: byIssac,
  'ris-steer': byRisSteer,
  'surface-search': bySurfaceSearch,
};

function heldIn(run: Run, tag: string, bound: Bound<'beamformer'> | Bound<'surface'>): Change[] {
  const [capture] = tagged(run.captures, tag);
  return [{ device: bound.device, role: bound.role, state: stateAt(capture, bound) }];
}

function hasPairs({ spec }: Bound<'beamformer'>): boolean {
  return spec.architecture === 'full' && spec.chains > 1;
}

/** The beam ĥ. Two chains make its amplitudes from phases alone, as e^{j(φ+δ)} + e^{j(φ−δ)} = 2 cos δ · e^{jφ}. */
function matchedBeam(beamformer: Bound<'beamformer'>, channel: ComplexVector): Change {
  const wanted = conjugate(channel);
  const strongest = Math.max(Number.MIN_VALUE, ...range(wanted.shape[0]).map((at) => powerOf(valueAt(wanted, at))));
  const half = (sign: number): ComplexVector =>
    tabulate(wanted.shape, (element) => {
      const weight = valueAt(wanted, element);
      const share = powerOf(weight) / strongest;
      return times(phasor(phaseTurns(weight)), { re: Math.sqrt(share), im: sign * Math.sqrt(1 - share) });
    });
  const rows = range(beamformer.spec.chains).map((chain) => (hasPairs(beamformer) ? half(chain % 2 ? -1 : 1) : wanted));
  return change(beamformer, stateFor(beamformer.spec, stack(rows)));
}
