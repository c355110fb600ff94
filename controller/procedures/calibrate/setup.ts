import { z } from 'zod';
import { angleSetting, elementCount } from '../../../core/antennas/geometry.js';
import { listNames, suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import { portsPerChain } from '../../../drivers/roles/beamformer.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { Preparation, Recording, RoleFinder } from '../procedure.js';
import { requireSingleAntenna, requireStorable } from '../requirements.js';
import { levelSetting } from '../settings.js';
import { TONE_PERIOD } from '../tone.js';

export const sourceSchema = z.strictObject({
  azimuthDeg: angleSetting.default(0).describe('Of the source, as the array sees it'),
  elevationDeg: angleSetting.default(0).describe('Of the source'),
  rangeM: z.number().positive().optional().describe("From the array's centre to the source; by default far away"),
});

export interface Source {
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  readonly rangeM?: number;
}

export const calibrateSettings = sourceSchema.extend({
  device: z.string().optional().describe('The array, where the rig has several'),
  method: z.enum(['coherent', 'power']).optional().describe('By default coherent, where the rig keeps phase'),
  snapshots: z.int().min(2).default(1024).describe('Samples at each step'),
  passes: z.int().min(1).max(10).default(2).describe('Of the power method; each starts from the beam of the last'),
  levelDb: levelSetting,
});

/** An array, and what listens behind it. A digital array is its own receiver. */
interface Subject {
  readonly array: Bound<'beamformer'> | Bound<'receiver'>;
  readonly beamformer?: Bound<'beamformer'>;
  readonly receiver?: Bound<'receiver'>;
  readonly recording: Recording;
}

export interface CalibrateSetup extends Subject {
  readonly method: 'coherent' | 'power' | 'digital';
  readonly source: Source;
  readonly transmitter?: Bound<'transmitter'>;
  readonly carrierHz: number;
  readonly passes: number;
  readonly levelDb: number;
}

export function prepareCalibration(preparation: Preparation<z.output<typeof calibrateSettings>>): CalibrateSetup {
  const { roles, carrierHz } = preparation;
  const { device, method: wanted, snapshots, passes, levelDb, ...source } = preparation.settings;
  const subject = chooseSubject(subjectsOf(roles, snapshots), device);
  const { beamformer, receiver, recording } = subject;
  const hasOwnSource = 'meter' in recording && recording.meter.spec.quantity === 's21';
  const transmitter = hasOwnSource ? undefined : roles.optional('transmitter');
  if (transmitter) requireSingleAntenna(transmitter);
  if (receiver) requireStorable(receiver, snapshots, ['settings', 'snapshots']);
  const common = { ...subject, source, transmitter, carrierHz, passes, levelDb };
  if (!beamformer) return { ...common, method: 'digital' };

  const keepsPhase = hasOwnSource || Boolean(transmitter && receiver?.spec.synchronized);
  const method = wanted ?? (keepsPhase ? 'coherent' : 'power');
  const refuse = (problem: string, cure: string): never => {
    throw badSetting(['settings', 'method'], `is ${method}, ${problem}`, cure);
  };
  const { chains, phaseBits } = beamformer.spec;
  if (method === 'coherent' && !keepsPhase) {
    refuse('which needs a network analyser, or a receiver synchronized with a transmitter.', 'Use the method power.');
  }
  if (method === 'power' && (phaseBits < 2 || portsPerChain(beamformer.spec) < 2)) {
    refuse('which needs shifters of two bits or more, and two or more on a chain.', 'Measure this array coherently.');
  }
  if (!receiver && chains > 1) {
    refuse(`but a meter hears only the first of the ${chains} chains of "${beamformer.device}".`, 'Use a receiver.');
  }
  const aligned = receiver && method === 'coherent' && { ...recording, alignSamples: TONE_PERIOD };
  return { ...common, method, recording: aligned || recording };
}

function subjectsOf(roles: RoleFinder, samples: number): Subject[] {
  const received = roles.all('receiver').flatMap((receiver): Subject[] => {
    const beamformer = roles.feeding(receiver);
    const array = beamformer ?? receiver;
    return elementCount(array.spec.geometry) > 1
      ? [{ array, beamformer, receiver, recording: { receiver, samples } }]
      : [];
  });
  const metered = roles.all('meter').flatMap((meter): Subject[] => {
    const beamformer = roles.all('beamformer').find(({ device }) => device === meter.spec.behind);
    const hasReceiver = received.some(({ array }) => array.device === beamformer?.device);
    return beamformer && !hasReceiver ? [{ array: beamformer, beamformer, recording: { meter } }] : [];
  });
  return [...received, ...metered];
}

function chooseSubject(subjects: readonly Subject[], device: string | undefined): Subject {
  if (subjects.length === 0) {
    const cure = 'It measures a beamformer with a receiver or a meter behind it, or a receiver of several elements.';
    throw badSetting(['procedure'], 'is calibrate, and the rig has no receiving array.', cure);
  }
  const names = subjects.map(({ array }) => array.device);
  if (device === undefined && subjects.length === 1) return subjects[0];
  if (device === undefined)
    throw badSetting(['settings', 'device'], 'is missing.', `Choose among ${listNames(names)}.`);
  if (names.includes(device)) return subjects[names.indexOf(device)];
  throw badSetting(['settings', 'device'], `is "${device}", which is no receiving array.`, suggestName(device, names));
}
