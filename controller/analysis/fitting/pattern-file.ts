/** The file that says which pattern each number of an imported sweep stands for. */
import { z } from 'zod';
import { isRecord, validate } from '../../../core/validation.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import type { Illuminated } from '../../procedures/surface/beams.js';
import { patternSchema, resolvePattern } from '../../procedures/surface/written-patterns.js';
import { locating, YamlFile } from '../../rig/yaml-file.js';

const record = z.looseObject({ id: z.union([z.string(), z.number()]), hex: patternSchema.shape.hex.unwrap() });

/** YAML or JSON: patterns by name, as `pattern-cut` takes them, or one list of records with an ID and a HEX. */
export async function readPatternFile(path: string, lit: Illuminated): Promise<Map<string, Pattern>> {
  const file = await YamlFile.read(path, 'pattern');
  const patternsAt = (key: string, value: unknown): [string, Pattern][] => {
    if (!Array.isArray(value)) return [[key, resolvePattern(validate(patternSchema, value, [key]), lit, [key])]];
    return value.map((entry: unknown, index) => {
      const { id, hex } = validate(record, withLowerCaseKeys(entry), [key, index]);
      return [String(id), resolvePattern({ hex }, lit, [key, index])];
    });
  };
  return locating(
    (key) => file.where(key),
    () => new Map(Object.entries(file.value).flatMap(([key, value]) => patternsAt(key, value))),
  );
}

function withLowerCaseKeys(entry: unknown): unknown {
  if (!isRecord(entry)) return entry;
  return Object.fromEntries(Object.entries(entry).map(([key, value]) => [key.toLowerCase(), value]));
}
