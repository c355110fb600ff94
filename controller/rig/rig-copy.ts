/** A copy of a rig with other links, as `twin` and `bridge` write for the controller. */
import { readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { codeOf, InputError } from '../../core/errors.js';
import { fieldOf, isRecord } from '../../core/json.js';
import { matchName } from '../../core/names.js';
import { applyOverrides } from '../../core/overrides.js';
import { badSetting, validate } from '../../core/validation.js';
import { tracedLinkSchema } from '../../twin/scene/traced-settings.js';

/** Where a rig names the link of a device, or of the scene. */
export function linkKey(name: string): string {
  return name === 'scene' ? 'scene.link' : `devices.${name}.link`;
}

/**
 * A traced scene's `link` may be a pair of the file's nodes, where any scene's may be the address of a served twin.
 * A rig can need both, so the pair moves to a key of its own.
 */
export function withTracedLinkApart<Value extends object>(rig: Value): Value {
  const link = fieldOf(rig, 'scene', 'link');
  if (!Array.isArray(link) || matchName(String(fieldOf(rig, 'scene', 'kind')), ['traced']) === undefined) return rig;
  if (fieldOf(rig, 'scene', 'tracedLink') !== undefined) {
    throw badSetting(['scene', 'link'], 'and scene.tracedLink both choose the traced link.', 'Use tracedLink alone.');
  }
  const pair = validate(tracedLinkSchema, link, ['scene', 'link']);
  return applyOverrides(rig, { 'scene.link': undefined, 'scene.tracedLink': pair });
}

/** A rig's value with no links, so that every device is simulated in memory. */
export function withoutLinks<Value extends Readonly<Record<string, unknown>>>(rig: Value): Value {
  const names = [...(isRecord(rig.devices) ? Object.keys(rig.devices) : []), 'scene'];
  return applyOverrides(withTracedLinkApart(rig), Object.fromEntries(names.map((name) => [linkKey(name), undefined])));
}

/** Only an earlier copy may be replaced, which is known by its header. */
export async function requireReplaceable(
  path: string,
  rigPath: string,
  header: string,
  option = '--write-rig',
): Promise<void> {
  const present = await stat(path).catch(() => undefined);
  if (!present) return;
  const text = present.isFile() ? await readFile(path, 'utf8').catch(() => undefined) : undefined;
  if (resolve(path) !== resolve(rigPath) && (text === '' || text?.startsWith(header))) return;
  throw new InputError({
    code: 'FILE_EXISTS',
    problem: `${option} would overwrite ${path}, which may be your own.`,
    cure: 'Name another file.',
  });
}

/** A script that waits for the file never sees half of it. */
export async function writeRigCopy(path: string, text: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await writeFile(draft, text);
    await rename(draft, path).finally(() => rm(draft, { force: true }));
  } catch (cause) {
    const problem = `Cannot write ${path}: ${codeOf(cause)}.`;
    throw new InputError({ code: 'FILE_UNWRITABLE', problem, cure: 'Check that its folder exists.', cause });
  }
}
