/** A calibration as its file holds it. */
import { existsSync } from 'node:fs';
import { Document, visit } from 'yaml';
import { z } from 'zod';
import { range, tabulate, type ComplexMatrix } from '../../../core/arrays.js';
import { InputError } from '../../../core/errors.js';
import { dbToAmplitude, phasor } from '../../../core/portable-math.js';
import { validate } from '../../../core/validation.js';
import { locating, YamlFile } from '../yaml-file.js';
import { sourceSchema, type Source } from '../../procedures/calibrate/setup.js';

export const CALIBRATION_HEADER = '# Written by "beamrig calibrate".\n';

const gainDb = z.number().min(-100).max(100);

const chainSchema = z
  .strictObject({
    gainDb: gainDb.default(0),
    phaseDeg: z.number().default(0),
    elementGainDb: z.array(gainDb.nullable()).min(1).default([0]),
    elementPhaseDeg: z.array(z.number().nullable()).default([0]),
  })
  .refine((chain) => chain.elementGainDb.length === chain.elementPhaseDeg.length, 'Give as many phases as gains.');

const hardwareSchema = z.strictObject({
  model: z.string(),
  serial: z.string().optional(),
  bootId: z.union([z.number(), z.string()]).optional(),
  simulated: z.boolean().default(false),
});

const calibrationSchema: z.ZodType<Calibration> = z.strictObject({
  device: z.string(),
  measuredAt: z.iso.datetime({ offset: true }),
  carrierHz: z.number().positive(),
  method: z.string().optional(),
  source: sourceSchema.prefault({}),
  hardware: z.record(z.string(), hardwareSchema).default({}),
  uncertaintyDeg: z.number().min(0).optional(),
  sign: z.enum(['confirmed', 'mirrored', 'untested']).default('untested'),
  wiring: z.array(z.int().min(0)).optional(),
  lagging: z.boolean().default(false),
  chains: z.array(chainSchema).min(1),
});

export interface ChainErrors {
  gainDb: number;
  phaseDeg: number;
  /** Port by port, over the chain's own. A dead element's are null. */
  elementGainDb: (number | null)[];
  elementPhaseDeg: (number | null)[];
}

export interface Hardware {
  model: string;
  serial?: string;
  bootId?: number | string;
  simulated: boolean;
}

export interface Calibration {
  /** The array's name in the rig. */
  device: string;
  measuredAt: string;
  carrierHz: number;
  method?: string;
  source: Source;
  /** By name: the array, and what listened behind it. */
  hardware: Record<string, Hardware>;
  uncertaintyDeg?: number;
  /** Of the angle, against the rig's geometry and wiring as they then were. */
  sign: 'confirmed' | 'mirrored' | 'untested';
  /** The element on each port, where the sign was mirrored. */
  wiring?: number[];
  lagging: boolean;
  chains: ChainErrors[];
}

export async function readCalibration(path: string): Promise<Calibration> {
  if (!existsSync(path)) {
    const cure = 'Measure it with "beamrig calibrate RIG", or take it out of the rig.';
    throw new InputError({ code: 'FILE_UNREADABLE', problem: `The calibration ${path} does not exist.`, cure });
  }
  const file = await YamlFile.read(path, 'calibration');
  return locating(
    (key) => file.where(key),
    () => validate(calibrationSchema, file.value),
  );
}

export function calibrationText(calibration: Calibration): string {
  const document = new Document(calibration);
  visit(document, { Seq: (_, list) => void (list.flow = list !== document.get('chains')) });
  return CALIBRATION_HEADER + document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Whether it has as many chains, and as many ports on each. */
export function hasShape({ chains }: Calibration, [count, ports]: readonly number[]): boolean {
  return chains.length === count && chains.every(({ elementGainDb }) => elementGainDb.length === ports);
}

/** chains × ports, with each chain's own offset in it. */
export function gainsOf({ chains }: Calibration, ofDead: 0 | 1): ComplexMatrix {
  const ports = chains[0].elementGainDb.length;
  return tabulate([chains.length, ports], (at) => {
    const chain = chains[Math.floor(at / ports)];
    const [ownDb, ownDeg] = [chain.elementGainDb[at % ports], chain.elementPhaseDeg[at % ports] ?? 0];
    if (ownDb === null) return { re: ofDead, im: 0 };
    return phasor((chain.phaseDeg + ownDeg) / 360, dbToAmplitude(chain.gainDb + ownDb));
  });
}

/** Ascending: those that are dead on any chain. */
export function deadElementsOf({ chains, wiring }: Calibration, elementsByPort: readonly number[]): number[] {
  const elements = wiring ?? elementsByPort;
  const gains = chains.flatMap(({ elementGainDb }) => elementGainDb);
  const dead = range(gains.length).filter((at) => gains[at] === null);
  return [...new Set(dead.map((at) => elements[at % elements.length]))].sort((a, b) => a - b);
}
