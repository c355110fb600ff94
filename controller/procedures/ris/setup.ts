import { range, type ComplexCube, type ComplexVector } from '../../../core/arrays.js';
import { wavelengthM } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { stateReflections } from '../../../drivers/roles/surface.js';
import { symbolsNeeded } from '../../../estimators/ris/training-length.js';
import { chirpLimit, lagRange } from '../../../estimators/ris/pilot.js';
import type { ModelSettings } from '../../../estimators/ris/settings.js';
import type { EstimatorEntry } from '../estimator-entry.js';
import type { Preparation } from '../procedure.js';
import { requireSingleAntenna, requireStorable, requireWaveforms } from '../requirements.js';
import { loadRisToBs } from './ris-to-bs.js';
import type { TrainingSettings } from './settings.js';
import { periodOf, type Pilot } from '../../../estimators/ris/sync/symbols.js';
import { burstLength, type Tracking } from '../../../estimators/ris/sync/timing.js';

/** The paper's. */
const WINDOW_SHARE = 600 / 1024;

/** The settings that the rest of the setup is made from. */
type Resolved = keyof Pilot | 'symbols' | 'expectedPaths' | 'directLink' | 'risToBs' | 'efficiency' | 'tracking';

export interface RisSetup extends Omit<TrainingSettings, Resolved> {
  readonly surface: Bound<'surface'>;
  readonly receiver: Bound<'receiver'>;
  /** One for each user. */
  readonly transmitters: readonly Bound<'transmitter'>[];
  readonly carrierHz: number;
  readonly model: Pilot & ModelSettings;
  /** Absent where the radios share their clocks. */
  readonly tracking?: Tracking;
  /** antennas × rows × columns */
  readonly risToBs: ComplexCube;
  readonly stateTable: ComplexVector;
  readonly symbols: number;
  readonly directLink: Exclude<TrainingSettings['directLink'], 'auto'>;
  readonly steerBy: readonly EstimatorEntry[];
}

export async function prepareRis(preparation: Preparation<TrainingSettings>): Promise<RisSetup> {
  const { settings, roles, carrierHz, sampleRateHz } = preparation;
  const [surface, receiver] = [roles.one('surface'), roles.one('receiver')];
  const transmitters = usersOf(preparation);
  if (receiver.spec.untimed) requireOneReference(receiver, transmitters);
  if (roles.feeding(receiver)) {
    const problem = `needs a receiver with an antenna on each channel, and "${receiver.device}" is behind a beamformer.`;
    throw badSetting(['procedure'], problem, 'Choose another receiver.');
  }
  const directLink = directLinkOf(settings, surface);
  const pilot = pilotOf(settings, transmitters.length, sampleRateHz);
  const [along, between] = surface.spec.geometry.pitchM.map((pitchM) => pitchM / wavelengthM(carrierHz));
  const bsSpacing = antennaSpacing(receiver, carrierHz, directLink);
  const tracking = trackingOf(settings, pilot, receiver);
  requireStorable(receiver, settings.discardSamples + (tracking ? burstLength(tracking) : periodOf(pilot)), [
    'settings',
    'zcLength',
  ]);
  const risToBs = await loadRisToBs(preparation, surface, receiver);
  return {
    ...settings,
    surface,
    receiver,
    transmitters,
    carrierHz,
    tracking,
    risToBs,
    directLink,
    model: { ...pilot, spacing: [along, between], bsSpacing, ...(tracking && { maxDopplerHz: 0 }) },
    stateTable: stateReflections(surface.spec, carrierHz),
    symbols: settings.symbols ?? symbolsNeeded(risToBs, settings.expectedPaths * transmitters.length),
    steerBy: [],
  };
}

function usersOf({ roles, settings: { user } }: Preparation<TrainingSettings>): Bound<'transmitter'>[] {
  const all = roles.all('transmitter');
  const transmitters = all.length > 0 ? all : [roles.one('transmitter')];
  transmitters.forEach(requireWaveforms);
  transmitters.forEach(requireSingleAntenna);
  if (user < transmitters.length) return transmitters;
  throw badSetting(
    ['settings', 'user'],
    `is ${user}.`,
    `It counts from 0 among ${transmitters.length} transmitter(s).`,
  );
}

/** Without timestamps nothing tells how far two oscillators have drifted apart between captures. */
function requireOneReference({ device, spec }: Bound<'receiver'>, transmitters: readonly Bound<'transmitter'>[]): void {
  const stranger = transmitters.find((transmitter) => !spec.sharesReference || transmitter.device !== device);
  if (!stranger) return;
  throw badSetting(
    ['procedure'],
    `needs the time of each capture, or one reference for both ends. "${device}" gives no times, and shares no reference with the transmitter "${stranger.device}".`,
    'Send and receive with one radio, or use surface-search, which needs only powers.',
  );
}

function directLinkOf({ directLink }: TrainingSettings, { device, spec }: Bound<'surface'>): RisSetup['directLink'] {
  if (directLink === 'auto') return spec.absorbing ? 'ris-off' : 'complements';
  if (directLink !== 'ris-off' || spec.absorbing) return directLink;
  throw badSetting(['settings', 'directLink'], `is ris-off, but "${device}" cannot absorb.`, 'Use complements.');
}

function pilotOf(settings: TrainingSettings, users: number, sampleRateHz: number): Pilot {
  const { zcLength, cyclicPrefixSamples, rollOff, maxDelaySamples } = settings;
  const { windowSamples = Math.floor(WINDOW_SHARE * zcLength) } = settings;
  const limit = chirpLimit(settings, windowSamples);
  if (limit < 2 * users || windowSamples < 8) {
    const problem = `is ${windowSamples}, which leaves no room for delays in a sequence of ${zcLength}.`;
    throw badSetting(['settings', 'windowSamples'], problem, 'Lower it or rollOff, or raise zcLength.');
  }
  const { userShiftsSamples = range(users).map((user) => user * Math.floor(limit / users)) } = settings;
  if (userShiftsSamples.length !== users || new Set(userShiftsSamples).size !== users) {
    const cure = `Give each of the ${users} transmitter(s) a shift of its own.`;
    throw badSetting(['settings', 'userShiftsSamples'], `is [${userShiftsSamples.join(', ')}].`, cure);
  }
  const pilot = { zcLength, cyclicPrefixSamples, rollOff, maxDelaySamples, sampleRateHz, userShiftsSamples };
  lagRange(pilot, windowSamples, ['settings']);
  return { ...pilot, windowSamples };
}

/** In wavelengths. Only the direct link depends on it. */
function antennaSpacing({ device, spec }: Bound<'receiver'>, carrierHz: number, directLink: string): number {
  if (spec.geometry.kind === 'line') return spec.geometry.pitchM / wavelengthM(carrierHz);
  if (spec.channels === 1 || directLink === 'none') return 0.5;
  throw badSetting(
    ['procedure'],
    `estimates the direct link only on one antenna or a line of them, and "${device}" has a ${spec.geometry.kind} array.`,
    'If there is no direct link, set settings.directLink to none.',
  );
}

function trackingOf(
  settings: TrainingSettings,
  pilot: Pilot,
  { device, spec }: Bound<'receiver'>,
): Tracking | undefined {
  const { tracking = !spec.synchronized, trackingSymbols } = settings;
  const promise = `If all radios share oscillator and clock, set devices.${device}.receiver.synchronized to true`;
  if (!tracking && spec.synchronized) return undefined;
  if (!tracking) {
    const problem = `is false, but "${device}" runs free, so its captures would not be coherent.`;
    throw badSetting(
      ['settings', 'tracking'],
      problem,
      spec.untimed ? 'Leave it out.' : `${promise}. If not, leave tracking on.`,
    );
  }
  if (pilot.userShiftsSamples.length > 1) {
    const problem = 'cannot keep several users coherent by tracking: one reference state follows only one oscillator.';
    throw badSetting(['procedure'], problem, `${promise}. If not, pick one user with "roles: { transmitter: NAME }".`);
  }
  const [shift] = pilot.userShiftsSamples;
  if (shift !== 0)
    throw badSetting(['settings', 'userShiftsSamples'], `is [${shift}].`, 'Leave it out while tracking.');
  const [, longest] = lagRange(pilot, pilot.windowSamples);
  return { ...pilot, trackingSymbols, leadSamples: Math.floor(longest / 3) };
}
