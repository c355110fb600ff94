/** From a rig's `twin.pattern` to the pattern at its carrier. */
import { z } from 'zod';
import { placed, type KeyPath } from '../../core/errors.js';
import { listNames } from '../../core/names.js';
import { powerToDb } from '../../core/portable-math.js';
import { badSetting, namedBy } from '../../core/validation.js';
import { asBuffer } from '../../formats/load.js';
import type { PatternFile } from '../../formats/patterns/pattern.js';
import type { PatternData } from '../scene/element-pattern.js';
import type { SceneFiles } from '../scene/scene.js';

/** Of the carrier from the pattern's frequency. */
const MAX_FREQUENCY_OFFSET = 0.1;

export const patternSchema = namedBy(
  'file',
  z.strictObject({
    file: z.string().min(1).describe("HFSS .ffd, MSI or a table, from the rig's folder; or `3gpp`"),
    frequencyHz: z.number().positive().optional().describe("Which of the file's to take; by default the rig's carrier"),
    boresight: z.enum(['z', 'x']).default('z').describe('Where it points in a file of θ and φ. With x, z is up'),
    incidentPowerW: z.number().positive().optional().describe('With which an .ffd file was solved; by default 1'),
  }),
);

type PatternSetting = z.output<typeof patternSchema>;

export async function loadPattern(
  setting: PatternSetting,
  key: KeyPath,
  files: SceneFiles,
  carrierHz: number,
): Promise<PatternData> {
  if (setting.file.toLowerCase() === '3gpp') return { kind: '3gpp' };
  const [path] = files.locate([...key, 'file'], setting.file);
  // The readers of tables and arrays are large, and most rigs need none.
  const { parsePatterns } = await import('../../formats/patterns/read.js');
  const read = async (): Promise<PatternFile> => parsePatterns(asBuffer(await files.load(path)), path);
  const file = await placed(key, () => files.once(['pattern', path], read));
  return files.once([setting, key, carrierHz], () => Promise.resolve(chosen(file, setting, key, carrierHz)));
}

function chosen(
  { patterns, fromFields }: PatternFile,
  { file, frequencyHz, boresight, incidentPowerW }: PatternSetting,
  key: KeyPath,
  carrierHz: number,
): PatternData {
  const wantedHz = frequencyHz ?? carrierHz;
  const offsetOf = (each: { frequencyHz?: number }): number => Math.abs(wantedHz / (each.frequencyHz ?? wantedHz) - 1);
  const nearest = patterns.reduce((best, each) => (offsetOf(each) < offsetOf(best) ? each : best));
  if (offsetOf(nearest) > MAX_FREQUENCY_OFFSET) {
    const held = listNames(patterns.map((each) => `${(each.frequencyHz ?? 0) / 1e9} GHz`));
    const cure = 'Give a pattern for this frequency. To use one of those anyway, write { file: …, frequencyHz: … }.';
    throw badSetting(key, `is wanted at ${wantedHz / 1e9} GHz, but ${file} is for ${held}.`, cure);
  }
  if (incidentPowerW !== undefined && !fromFields) {
    throw badSetting([...key, 'incidentPowerW'], `is given, but ${file} holds gains.`, 'Remove it.');
  }
  const { pattern } = nearest;
  if (pattern.kind === 'cuts') return pattern;
  const powerDb = powerToDb(incidentPowerW ?? 1);
  const gainsDbi = pattern.gainsDbi.map((gainDbi) => gainDbi - powerDb);
  return { ...pattern, gainsDbi, pole: boresight === 'x' ? 'up' : pattern.pole };
}
