import { readFile, stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import type { Catalog } from '../../core/catalog.js';
import { codeOf, InputError, messageOf, type KeyPath } from '../../core/errors.js';
import { sha256Hex } from '../../core/hash.js';
import type { Overrides } from '../../core/overrides.js';
import { isRecord, oneOrMore, validate } from '../../core/validation.js';
import { drivers } from '../../drivers/catalog.js';
import { estimators } from '../../estimators/catalog.js';
import type { Estimator } from '../../estimators/estimator.js';
import { emulators } from '../../twin/devices/catalog.js';
import { scenes } from '../../twin/scene/catalog.js';
import { locating, YamlFile } from './yaml-file.js';
import { metrics } from '../metrics/catalog.js';
import { missingMember, tracing } from './plugin-checks.js';
import { procedures } from '../procedures/catalog.js';
import { policies } from '../procedures/tracking/catalog.js';

export const pluginsSetting = oneOrMore(z.string())
  .default([])
  .describe('Modules that add parts, relative to this file');

const catalogs = { estimators, procedures, metrics, scenes, drivers, emulators, policies };

export interface Plugin {
  readonly path: string;
  readonly sha256: string;
}

/** All that a rig or an experiment can name: what is built in, and what its plugins add. */
export type Parts = typeof catalogs & { readonly plugins: readonly Plugin[] };

export const builtInParts: Parts = { ...catalogs, plugins: [] };

/** Whether a rig's file or the overrides name a plugin. None is loaded. */
export async function rigNamesPlugins(path: string, set: Overrides = {}): Promise<boolean> {
  // A pipe can be read only once.
  if (!(await stat(path).catch(() => undefined))?.isFile()) return false;
  const file = await YamlFile.read(path, 'rig');
  return [file.value.plugins, set.plugins].flat().some(Boolean);
}

/** What is built in, and what the rig's plugins add. */
export function partsOfRig(file: YamlFile): Promise<Parts> {
  const paths = (): string[] =>
    validate(pluginsSetting, file.value.plugins, ['plugins']).map((path) => file.resolve(path));
  return locating(
    (path) => file.where(path),
    () => withPlugins(builtInParts, paths()),
  );
}

/** Adds the parts of plugin modules. */
export async function withPlugins(parts: Parts, paths: readonly string[]): Promise<Parts> {
  for (const [index, path] of paths.entries()) {
    if (!parts.plugins.some((plugin) => plugin.path === path))
      parts = await withPlugin(parts, path, ['plugins', index]);
  }
  return parts;
}

async function withPlugin(parts: Parts, path: string, at: KeyPath): Promise<Parts> {
  const refusal = (problem: string, cure: string, cause?: unknown): InputError =>
    new InputError({ code: 'BAD_PLUGIN', problem: `The plugin ${path} ${problem}`, cure, path: at, cause });
  const source = await readFile(path).catch((error: unknown) => {
    throw refusal(
      `cannot be read (${codeOf(error)}).`,
      'Under "plugins", a path is relative to the file that has that key.',
      error,
    );
  });
  const module = await partsIn(path).catch((error: unknown) => {
    const cure = `It must be a JavaScript module, such as mine.mjs.${error instanceof SyntaxError ? ' "node --check FILE" shows the line.' : ''}`;
    throw refusal(`did not load: ${messageOf(error)}.`, cure, error);
  });
  const kinds = Object.keys(catalogs) as (keyof typeof catalogs)[];
  const extended = kinds.flatMap((kind) => {
    const added = module[kind];
    if (!isRecord(added)) return [];
    const checked = Object.entries(added).map(([name, part]) => {
      const missing = missingMember(kind, part);
      if (missing === undefined)
        return [name, kind === 'estimators' ? tracing(part as Estimator, path) : part] as const;
      const cure = missing === 'settings' ? 'Write z.strictObject({}) if it has none.' : 'See examples/plugin.';
      throw refusal(`has no "${missing}" in its ${parts[kind].kind} "${name}".`, cure);
    });
    return [[kind, (parts[kind] as Catalog<unknown>).including(Object.fromEntries(checked), path)] as const];
  });
  if (extended.length === 0)
    throw refusal('adds nothing.', `Export one of ${kinds.join(', ')}, each a mapping from names to parts.`);
  const plugin = { path, sha256: sha256Hex(source) };
  return { ...parts, ...Object.fromEntries(extended), plugins: [...parts.plugins, plugin] };
}

type Exports = Readonly<Record<string, unknown>>;

/**
 * A plugin exports parts by kind and name, as in `export const estimators = { mine: … }`. One that has no beamrig to
 * import beside it exports a function, which gets the toolkit and returns the same.
 */
async function partsIn(path: string): Promise<Exports> {
  const module = (await import(pathToFileURL(path).href)) as Exports;
  if (typeof module.default !== 'function') return module;
  const makeParts = module.default as (toolkit: object) => Exports | Promise<Exports>;
  return { ...(await makeParts(await import('./toolkit.js'))) };
}
