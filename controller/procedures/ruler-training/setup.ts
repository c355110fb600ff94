import { z } from 'zod';
import { range, tabulate } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import type { Geometry } from '../../../core/antennas/geometry.js';
import { symbolSamples } from '../../../core/signal/ofdm.js';
import { phasor } from '../../../core/portable-math.js';
import type { Random } from '../../../core/signal/random.js';
import type { Marks } from '../../../core/antennas/rulers.js';
import { badSetting, section } from '../../../core/validation.js';
import { stateFor, type BeamformerSpec, type ShifterCodes } from '../../../drivers/roles/beamformer.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { designRuler, rulerSettings, twoChainTraining } from '../../../estimators/wideband/ruler-design.js';
import type { Preparation, RoleFinder } from '../procedure.js';
import { requireStorable, requireSynchronized, requireWaveforms } from '../requirements.js';
import { blockSamplesSetting } from '../settings.js';

export const rulerTrainingSettings = z.strictObject({
  ruler: section(rulerSettings.omit({ elements: true }))
    .prefault({})
    .describe('The elements that send, with the `kind`, `count`, `prime` and `pair` of `beamrig predict ruler`'),
  redrawMarks: z.boolean().default(false).describe("Send each block from new random elements, as many as the ruler's"),
  blocks: z.int().min(1).max(100_000).default(100).describe('How often the training is sent'),
  blockSamples: blockSamplesSetting.default(8192),
  subcarriers: z.int().min(1).max(65_536).default(16).describe('Across the whole sample rate'),
  cyclicPrefixSamples: z
    .int()
    .min(0)
    .default(8)
    .describe('Dropped at the start of each symbol; at least the delay spread'),
  nullSymbols: z
    .int()
    .min(0)
    .max(1024)
    .default(0)
    .describe('Symbols in each block with all elements cancelled; what still leaks is taken from the others'),
  heldOutSymbols: z
    .int()
    .min(0)
    .default(4)
    .describe('Symbols in each block from further elements, which no estimator sees, for scoring without ground truth'),
  scoredBlocks: z.int().min(1).default(5).describe('The channel is reported and scored in so many final blocks'),
  noiseSamples: z.int().min(1).default(4096).describe('Captured before the array sends, for the noise power'),
});

type Settings = z.output<typeof rulerTrainingSettings>;

interface Devices {
  readonly transmitter: Bound<'transmitter'>;
  readonly beamformer: Bound<'beamformer'>;
  readonly receiver: Bound<'receiver'>;
  readonly geometry: Geometry & { kind: 'line' };
}

export interface RulerTrainingSetup extends Omit<Settings, 'ruler'>, Devices {
  readonly marks: Marks;
  /** Whether a block runs as a table on the array's clock. If not, it is stepped. */
  readonly tabled: boolean;
}

export function prepareRulerTraining(preparation: Preparation<Settings>): RulerTrainingSetup {
  const { ruler, ...settings } = preparation.settings;
  const devices = findDevices(preparation.roles);
  const { elements } = devices.geometry;
  const marks = marksOf(ruler, elements);
  const { settleS, tableStates = 0 } = devices.beamformer.spec;
  const setup = {
    ...settings,
    ...devices,
    marks,
    heldOutSymbols: Math.min(settings.heldOutSymbols, elements - marks.length),
    scoredBlocks: Math.min(settings.scoredBlocks, settings.blocks),
  };

  const symbols = symbolsPerBlock(setup);
  const settleSamples = Math.ceil(settleS * preparation.sampleRateHz - 1e-6);
  const tabled = symbols <= tableStates && settleSamples <= settings.cyclicPrefixSamples;
  const stepSamples = settleSamples + (1 + devices.receiver.spec.staleCaptures) * symbolSamples(settings);
  const needed = symbols * (tabled ? symbolSamples(settings) : stepSamples);
  if (needed > settings.blockSamples) {
    throw badSetting(
      ['settings', 'blockSamples'],
      `is ${settings.blockSamples}, but the ${symbols} symbols of a block take ${needed} samples.`,
      "Raise it, and the twin's scene.blockSamples with it, or use fewer subcarriers.",
    );
  }
  requireStorable(devices.receiver, settings.noiseSamples, ['settings', 'noiseSamples']);
  requireStorable(devices.receiver, (tabled ? symbols : 1) * symbolSamples(settings), ['settings', 'subcarriers']);
  return { ...setup, tabled };
}

export function symbolsPerBlock(setup: Pick<RulerTrainingSetup, 'marks' | 'heldOutSymbols' | 'nullSymbols'>): number {
  return setup.marks.length + setup.heldOutSymbols + setup.nullSymbols;
}

/** The codes with which the first two chains add at one element, or at none, and cancel at all others. */
export function twoChainCodes(spec: BeamformerSpec, elements: number, element = -1): ShifterCodes {
  const { data: phasesDeg } = twoChainTraining([element], elements).analogPhasesDeg;
  const weights = tabulate([spec.chains, elements], (at) => {
    const chain = Math.floor(at / elements);
    return phasor(chain < 2 ? phasesDeg[2 * (at % elements) + chain] / 360 : 0);
  });
  return stateFor(spec, weights);
}

/** So many of the elements that are not taken, at random. */
export function drawElements(count: number, elements: number, taken: Marks, random: Random): number[] {
  const free = range(elements).filter((element) => !taken.includes(element));
  return range(count).map(() => free.splice(random.integer(free.length), 1)[0]);
}

function findDevices(roles: RoleFinder): Devices {
  const [transmitter, receiver] = [roles.one('transmitter'), roles.one('receiver')];
  requireWaveforms(transmitter);
  const beamformer = roles.all('beamformer').find(({ device }) => device === transmitter.device);
  const { geometry } = transmitter.spec;
  const refuse = (need: string, cure: string): InputError =>
    badSetting(['procedure'], `is ruler-training, which needs ${need}.`, cure);
  if (geometry.kind !== 'line' || geometry.elements < 2) {
    throw refuse('a line array that transmits', `Give devices.${transmitter.device} a geometry of kind line.`);
  }
  if (!beamformer || beamformer.spec.chains < 2 || beamformer.spec.architecture !== 'full') {
    const cure = `Give devices.${transmitter.device} "beamformer: { chains: 2, architecture: full }".`;
    throw refuse('two transmitting chains that each reach every element', cure);
  }
  if (receiver.spec.channels !== 1 || receiver.spec.behind !== undefined) {
    throw refuse('a user with one antenna', `Remove the array of "${receiver.device}", or choose another in roles.`);
  }
  requireSynchronized(receiver);
  return { transmitter, beamformer, receiver, geometry };
}

function marksOf(ruler: Settings['ruler'], elements: number): Marks {
  try {
    return designRuler({ ...ruler, elements }, () => {
      throw badSetting(['count'], `is ${ruler.count}, fewer than the ruler's own marks.`, 'Leave it out, or raise it.');
    }).marks;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError({
      ...error,
      problem: `settings.ruler.${error.problem}`,
      path: ['settings', 'ruler', ...(error.path ?? [])],
    });
  }
}
