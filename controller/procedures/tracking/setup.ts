/** The settings of `tracking`, and what they come to on a rig. */
import { z } from 'zod';
import { directionSchema, elementCount, vector3Schema } from '../../../core/antennas/geometry.js';
import { directionOf, frameOf, pointInFrame, type Pose } from '../../../core/antennas/pose.js';
import { badSetting, namedBy, validate } from '../../../core/validation.js';
import { sourceOf } from '../../../drivers/roles/meter.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { Outline, Preparation, Program, Recording, RoleFinder } from '../procedure.js';
import { requireStorable } from '../requirements.js';
import { beamSpanSetting, levelSetting } from '../settings.js';
import { illuminated, type Illuminated } from '../surface/beams.js';
import { TONE_PERIOD } from '../tone.js';
import { aimOf, gridOfAims, stepsOf, type SteeringAxis } from './aims.js';
import type { BeamAim, Policy } from './policy.js';
import { prepareStage, type StageSetup } from './stage.js';

const MAX_DURATION_S = 30 * 86_400;
const MAX_SCORED_INSTANTS = 1e9;
const SCORES_PER_PERIOD = 20;
/** Its multiples fall evenly over a period, however few they are. */
export const GOLDEN_SECTION = 0.382;

const interval = z.number().min(1e-6).max(MAX_DURATION_S);

export const trackingSettings = z.strictObject({
  policy: namedBy('use', z.looseObject({ use: z.string() }))
    .prefault('predictive')
    .describe('A name, or `use` with the settings of that policy'),
  durationS: interval.default(1).describe('Of the track, from its first beam'),
  periodS: interval.default(0.1).describe('From the start of one update to the start of the next'),
  latencyS: z
    .number()
    .min(0)
    .max(3600)
    .default(0)
    .describe('The least time from the last reading until the new beam is sent. It stands for computing and feedback'),
  firstUpdateS: z
    .number()
    .min(0)
    .optional()
    .describe('From the first beam; by default the trials spread it over a period'),
  start: z
    .union([z.enum(['survey', 'sweep']), directionSchema])
    .optional()
    .describe('The first beam: `survey`, `sweep` or a direction; by default survey where the rig has the poses'),
  moveToM: vector3Schema
    .optional()
    .describe("The rig's linear stage goes from 0 to this x, y and z, and sets off with the first beam"),
  userEnd: z
    .enum(['transmitter', 'receiver'])
    .optional()
    .describe('Which end a surface follows; by default the receiver, unless only the receiver has a pose'),
  listener: z.enum(['receiver', 'meter']).optional().describe('Which reads the level, in a rig that has both'),
  azimuthRangeDeg: beamSpanSetting.describe('That a sweep covers'),
  elevationRangeDeg: beamSpanSetting.describe('The same, up and down'),
  snapshots: z.int().min(1).default(256).describe("Samples in each of a receiver's readings"),
  levelDb: levelSetting,
  levelEveryS: interval.optional().describe('How often the level is read and logged; by default 0.382 periods'),
  scoreEveryS: interval.optional().describe('How often the twin scores the beam; by default 20 times a period'),
});

type Settings = z.output<typeof trackingSettings>;

/** What steers. An array that `receives` is in front of the listener, and any other behind the transmitter. */
export type Steerer =
  | { readonly surface: Bound<'surface'>; readonly lit: Illuminated }
  | { readonly array: Bound<'beamformer'>; readonly receives: boolean };

/** One end of the link. */
interface End {
  /** What the truth calls its antennas. Absent for a source outside the rig. */
  readonly name?: string;
  readonly pose?: Pose;
}

interface Source extends End {
  readonly elements: number;
}

export interface TrackingSetup extends Required<
  Omit<Settings, 'policy' | 'start' | 'firstUpdateS' | 'listener' | 'moveToM'>
> {
  readonly policy: {
    readonly use: string;
    readonly plan: object;
    readonly program?: Program;
    readonly outline?: Outline;
  };
  readonly carrierHz: number;
  readonly sampleRateHz: number;
  readonly steerer: Steerer;
  readonly recording: Recording;
  readonly transmitter?: Bound<'transmitter'>;
  readonly axes: readonly SteeringAxis[];
  /** Absent where the policy finds the user. */
  readonly start?: BeamAim | 'sweep';
  readonly firstUpdateS?: number;
  readonly stage?: StageSetup;
  readonly sweepAims: readonly BeamAim[];
  /** What to ask the truth. Absent for a source outside the rig. */
  readonly truthLink?: { readonly from: string; readonly to: string; readonly offsetsHz: readonly number[] };
}

export async function prepareTracking(preparation: Preparation<Settings>): Promise<TrackingSetup> {
  const { settings, roles, carrierHz, sampleRateHz, beacon } = preparation;
  const { policy: entry, start, moveToM, ...timing } = settings;
  const policy = (await preparation.loadPolicy(entry.use, ['settings', 'policy'])) as Policy;
  const { recording, listener } = findListener(roles, settings);
  const isAnalyser = listener.role === 'meter' && listener.spec.quantity === 's21';
  const transmitter = isAnalyser ? undefined : roles.optional('transmitter');
  const source: Source = {
    name: isAnalyser ? sourceOf(listener.device) : (transmitter?.device ?? beacon),
    pose: isAnalyser ? listener.sourcePose : transmitter?.pose,
    elements: transmitter ? elementCount(transmitter.spec.geometry) : 1,
  };
  const sink = { name: listener.spec.behind ?? listener.device, pose: listener.pose };
  const { steerer, userEnd } = findSteerer(
    { ...preparation, settings: { userEnd: policy.userEnd, ...settings } },
    source,
    sink,
    listener,
  );
  const { device, spec, pose } = 'surface' in steerer ? steerer.surface : steerer.array;
  const { geometry } = spec;
  const axes = geometry.kind === 'line' || geometry.kind === 'planar' ? stepsOf(geometry, carrierHz) : [];
  if (axes.length === 0) throw refusal(`steers a line or a panel, and "${device}" is neither.`, 'Choose another.');

  const plan = await planPolicy(policy, preparation);
  const userPose = (userEnd === 'receiver' ? sink : source).pose;
  const surveyed = pose && userPose && aimOf(directionOf(pointInFrame(frameOf(pose), userPose.positionM)), axes);
  const toneHz =
    transmitter && 'receiver' in recording && !transmitter.spec.carrierOnly ? sampleRateHz / TONE_PERIOD : 0;
  return {
    ...timing,
    ...intervalsOf(settings),
    policy: { use: entry.use, plan, program: policy.programOf?.(plan), outline: policy.outline?.(plan) },
    carrierHz,
    sampleRateHz,
    steerer,
    stage: moveToM && prepareStage(moveToM, roles),
    userEnd,
    recording,
    transmitter,
    axes,
    start: start === undefined && policy.findsUser ? undefined : startOf(start, surveyed, axes),
    sweepAims: gridOfAims(axes, [settings.azimuthRangeDeg, settings.elevationRangeDeg]),
    truthLink:
      source.name === undefined
        ? undefined
        : { from: source.name, to: sink.name, offsetsHz: policy.offsetsHz?.(plan) ?? [toneHz] },
  };
}

function refusal(problem: string, cure: string): Error {
  return badSetting(['procedure'], problem, cure);
}

type Listener = (Bound<'meter'> & { readonly role: 'meter' }) | (Bound<'receiver'> & { readonly role: 'receiver' });

function findListener(
  roles: RoleFinder,
  { listener, snapshots: samples }: Settings,
): { recording: Recording; listener: Listener } {
  const [hasMeter, hasReceiver] = [roles.all('meter').length > 0, roles.all('receiver').length > 0];
  if (!listener && hasMeter && hasReceiver) {
    throw badSetting(
      ['settings', 'listener'],
      'is missing, and the rig has both a receiver and a meter.',
      'Choose one.',
    );
  }
  if (listener ? listener === 'meter' : hasMeter) {
    const meter = roles.one('meter');
    return { recording: { meter }, listener: meter };
  }
  const receiver = roles.one('receiver');
  requireStorable(receiver, samples, ['settings', 'snapshots']);
  return { recording: { receiver, samples }, listener: receiver };
}

/** The rig's surface, or else the array at either end. Nothing else on the link may have a beam of its own. */
function findSteerer(
  { settings, roles, carrierHz }: Preparation<Settings>,
  source: Source,
  sink: End,
  listener: Listener,
): { steerer: Steerer; userEnd: TrackingSetup['userEnd'] } {
  const surface = roles.optional('surface');
  const [sending, receiving] = [source, sink].map(({ name }) =>
    roles.all('beamformer').find(({ device }) => device === name),
  );
  const steering = [surface, sending, receiving].flatMap((bound) => (bound ? [`"${bound.device}"`] : []));
  if (steering.length > 1) {
    const problem = `steers one device, and this link has ${steering.join(' and ')}.`;
    throw refusal(problem, 'Give the others a single antenna.');
  }
  if (!sending && source.elements > 1) {
    throw refusal(`needs one antenna or a beamformer on "${source.name}".`, 'Remove its geometry from the rig.');
  }
  if (surface) {
    const userEnd = settings.userEnd ?? (sink.pose && !source.pose ? 'transmitter' : 'receiver');
    const lit = illuminated(surface, (userEnd === 'receiver' ? source : sink).pose, carrierHz);
    return { steerer: { surface, lit }, userEnd };
  }
  const array = sending ?? receiving;
  if (!array) {
    const cure = `Add a surface to the rig, or a beamformer to the transmitter or in front of "${listener.device}".`;
    throw refusal('is tracking, but nothing on the link can steer.', cure);
  }
  if (receiving && listener.role === 'meter' && array.spec.architecture === 'subarrays' && array.spec.chains > 1) {
    throw refusal(`needs all of "${array.device}", and a meter hears only its first subarray.`, 'Use a receiver.');
  }
  const userEnd = sending ? 'receiver' : 'transmitter';
  if ((settings.userEnd ?? userEnd) === userEnd) return { steerer: { array, receives: !sending }, userEnd };
  throw badSetting(['settings', 'userEnd'], `is the end at which "${array.device}" steers.`, 'Leave it out.');
}

async function planPolicy(policy: Policy, preparation: Preparation<Settings>): Promise<object> {
  const { use, ...written } = preparation.settings.policy;
  const settings = validate(policy.settings, written, ['settings', 'policy']);
  return (await policy.prepare?.({ ...preparation, settings })) ?? settings;
}

function startOf(start: Settings['start'], surveyed: BeamAim | undefined, axes: SteeringAxis[]): BeamAim | 'sweep' {
  if (typeof start === 'object') return aimOf(start, axes);
  if (start !== 'survey') return start ?? surveyed ?? 'sweep';
  if (surveyed) return surveyed;
  const cure = 'Give the user and the device that steers a pose each, or start with a sweep.';
  throw badSetting(['settings', 'start'], 'is survey, but the rig lacks a pose.', cure);
}

function intervalsOf(settings: Settings): Pick<TrackingSetup, 'levelEveryS' | 'scoreEveryS'> {
  const { periodS, durationS } = settings;
  const { levelEveryS = GOLDEN_SECTION * periodS } = settings;
  const { scoreEveryS = Math.min(periodS, durationS) / SCORES_PER_PERIOD } = settings;
  if (scoreEveryS > durationS || durationS / scoreEveryS > MAX_SCORED_INSTANTS) {
    const cure = `It must fit 1 to ${MAX_SCORED_INSTANTS} times into durationS.`;
    throw badSetting(['settings', 'scoreEveryS'], `comes to ${scoreEveryS}.`, cure);
  }
  return { levelEveryS, scoreEveryS };
}
