/** A campaign's runs must all be of one experiment on one rig. Each check refuses what has become another. */
import { readFile } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../../../core/errors.js';
import { sha256Hex } from '../../../core/hash.js';
import { isRecord } from '../../../core/validation.js';
import { contactSchema } from '../../../drivers/contact.js';
import { knownSpecs, writtenForm, type Rig } from '../../rig/rig.js';
import type { Plugin } from '../../rig/parts.js';
import type { Plan } from './plan.js';
import type { Recipe } from './sources.js';

export const MAX_DIFFERENCES_NAMED = 3;

/** Keys that say what a rig is called and how well it is reached, and nothing of what it measures. */
const INCIDENTAL = new RegExp(
  `^(name|description|plugins|(scene|devices\\.[^.]+)\\.(faults|identity|${Object.keys(contactSchema.shape).join('|')}))$`,
);

function changed(problem: string, cure: string): InputError {
  return new InputError({ code: 'CAMPAIGN_CHANGED', problem, cure: `${cure} Or start anew with "beamrig run".` });
}

const readIfPresent = (path: string): Promise<Buffer | undefined> => readFile(path).catch(() => undefined);

/** Code is never run from a log, so a plugin has to be in its place. */
export async function requireSamePlugins(plugins: readonly Plugin[]): Promise<void> {
  for (const { path, sha256 } of plugins) {
    const source = await readIfPresent(path);
    if (source && sha256Hex(source) === sha256) continue;
    throw changed(`The plugin ${path} ${source ? 'has changed' : 'has gone'} since the campaign began.`, 'Restore it.');
  }
}

export async function requireSameFiles(logged: Recipe['data']): Promise<void> {
  for (const [path, base64] of Object.entries(logged)) {
    const contents = await readIfPresent(path);
    if (!contents || contents.toString('base64') === base64) continue;
    throw changed(
      `${path} has changed since the campaign began.`,
      "Restore it, or move it away to use the log's copy.",
    );
  }
}

export function requireSameRig(logged: Plan, current: Plan): void {
  const hashes = ({ parts }: Plan): string[] => parts.plugins.map(({ sha256 }) => sha256);
  const found = new Set(isDeepStrictEqual(hashes(logged), hashes(current)) ? [] : ['it names other plugins']);
  logged.points.forEach(({ rig }, point) =>
    rigDifferences(rig, current.points[point].rig).forEach((each) => found.add(each)),
  );
  if (found.size === 0) return;
  const named = [...found].slice(0, MAX_DIFFERENCES_NAMED).join('; ');
  throw changed(
    `${current.sources.rig.path} is not the rig that the campaign began on: ${named}.`,
    "Only its links may change. Restore it, or move it away to use the log's copy.",
  );
}

/** Specs hold what the rig's files gave, so they can differ where its text does not. */
function rigDifferences(before: Rig, after: Rig): string[] {
  const written = differences(writtenForm(before), writtenForm(after), '');
  if (written.length > 0) return written;
  if (!isDeepStrictEqual(before.fileData, after.fileData)) return ["its twin's files hold other values"];
  return Object.keys(before.devices)
    .filter((name) => !isDeepStrictEqual(knownSpecs(before.devices[name]), knownSpecs(after.devices[name])))
    .map((name) => `the files of "${name}" hold other values`);
}

/** A phrase for each key under `key` that differs, and is not incidental. */
export function differences(before: unknown, after: unknown, key: string): string[] {
  if (INCIDENTAL.test(key) || isDeepStrictEqual(before, after)) return [];
  if (!isRecord(before) || !isRecord(after)) return [`${key} was ${brief(before)} and is ${brief(after)}`];
  return Object.keys({ ...before, ...after }).flatMap((name) =>
    differences(before[name], after[name], key ? `${key}.${name}` : name),
  );
}

function brief(value: unknown): string {
  const text = JSON.stringify(value) ?? 'absent';
  return text.length > 40 ? `${text.slice(0, 39)}…` : text;
}
