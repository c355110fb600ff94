/** The file that says which pattern each number of an imported sweep stands for. */
import { z } from 'zod';
import type { KeyPath } from '../../../core/errors.js';
import { badSetting, isRecord, validate } from '../../../core/validation.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import type { Illuminated } from '../../procedures/surface/beams.js';
import { patternSchema, resolvePattern } from '../../procedures/surface/written-patterns.js';
import { locating, YamlFile } from '../../rig/yaml-file.js';

const record = z.looseObject({ id: z.union([z.string(), z.number()]), hex: patternSchema.shape.hex.unwrap() });

/** YAML or JSON: patterns by name, as `pattern-cut` takes them, or one list of records with an ID and a HEX. */
export async function readPatternFile(path: string, lit: Illuminated): Promise<Map<string, Pattern>> {
  const file = await YamlFile.read(path, 'pattern');
  const patterns = new Map<string, Pattern>();
  const add = (name: string, written: z.output<typeof patternSchema>, at: KeyPath): void => {
    if (patterns.has(name)) throw badSetting(at, `repeats pattern ${name}.`, 'Give each pattern an ID of its own.');
    patterns.set(name, resolvePattern(written, lit, at));
  };
  const addAll = ([key, value]: [string, unknown]): void => {
    if (!Array.isArray(value)) return add(key, validate(patternSchema, value, [key]), [key]);
    value.forEach((entry: unknown, index) => {
      const { id, hex } = validate(record, withLowerCaseKeys(entry), [key, index]);
      add(String(id).trim(), { hex }, [key, index]);
    });
  };
  await locating(
    (key) => file.where(key),
    () => Object.entries(file.value).forEach(addAll),
  );
  return patterns;
}

function withLowerCaseKeys(entry: unknown): unknown {
  if (!isRecord(entry)) return entry;
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [key.toLowerCase(), value]));
}
