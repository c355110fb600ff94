/** The rig's and the experiment's schemas as JSON Schema, with which an editor completes and checks those files. */
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Catalog } from '../../../core/catalog.js';
import { jsonSchemaOf, type JsonSchema } from '../../../core/json-schema.js';
import type { Parts } from '../../rig/parts.js';
import { commonSettings } from './point.js';
import { estimatorKeys } from '../../procedures/estimator-entry.js';
import { experimentSchema, metricKeys } from './experiment.js';
import { tracedLinkSchema } from '../../../twin/scene/traced-settings.js';
import { deviceSchema, rigSchema, sceneSchema } from '../../rig/rig.js';

type Configurable = Catalog<{ readonly settings: z.ZodObject }>;

const DIALECT = 'http://json-schema.org/draft-07/schema#';

/** Any other name passes, since a plugin may add it. */
function nameIn({ entries }: Catalog<unknown>): JsonSchema {
  const known = Object.entries(entries).map(([name, { summary }]) => ({ const: name, description: summary }));
  return { anyOf: [...known, { type: 'string' }] };
}

/** None is required, since a sweep, the other file or the command line may give it. */
function optionalKeys({ shape }: z.ZodObject): Record<string, JsonSchema> {
  return jsonSchemaOf(z.object(shape)).properties as Record<string, JsonSchema>;
}

const only = (properties: JsonSchema['properties']): JsonSchema => ({ properties, additionalProperties: false });

/** A rule for each part, that holds where `key` names it. */
async function forEachPart(
  catalog: Configurable,
  key: string,
  rule: (settings: Record<string, JsonSchema>) => JsonSchema,
  byDefault?: unknown,
): Promise<JsonSchema[]> {
  const rules = catalog.names.map(async (name) => ({
    if: { properties: { [key]: { const: name } }, required: name === byDefault ? [] : [key] },
    then: rule(optionalKeys((await catalog.load(name)).settings)),
  }));
  return Promise.all(rules);
}

/** A mapping with the common keys, and beside them those of the part that `key` names. */
async function partMapping(catalog: Configurable, key: string, common: z.ZodObject): Promise<JsonSchema> {
  const keys = optionalKeys(common);
  const checkedAlready = Object.fromEntries(Object.keys(keys).map((name) => [name, true]));
  return {
    type: ['object', 'null'],
    properties: { ...keys, [key]: { ...keys[key], ...nameIn(catalog) } },
    allOf: await forEachPart(catalog, key, (own) => only({ ...own, ...checkedAlready }), keys[key].default),
  };
}

/** One part or a list of them, each a bare name or a mapping. */
function partList(definition: string): JsonSchema {
  const entry = { $ref: `#/definitions/${definition}` };
  return { anyOf: [entry, { type: 'array', items: entry }] };
}

/** A file's schema, with closer ones for the keys whose checks depend on a part. */
function refined(file: z.ZodObject, closer: Record<string, JsonSchema>): JsonSchema {
  const schema = jsonSchemaOf(file);
  const keys = optionalKeys(file);
  const changed = Object.entries(closer).map(
    ([key, own]) => [key, { description: keys[key].description, ...own }] as const,
  );
  return { ...schema, $schema: DIALECT, properties: { ...keys, ...Object.fromEntries(changed) } };
}

async function rigJsonSchema({ drivers, scenes }: Parts): Promise<JsonSchema> {
  return refined(rigSchema, {
    devices: { type: 'object', additionalProperties: await partMapping(drivers, 'driver', deviceSchema) },
    scene: await partMapping(
      scenes,
      'kind',
      sceneSchema.extend({ link: z.union([sceneSchema.shape.link, tracedLinkSchema]) }),
    ),
  });
}

async function experimentJsonSchema({ procedures, estimators, metrics }: Parts): Promise<JsonSchema> {
  const common = optionalKeys(commonSettings);
  return {
    ...refined(experimentSchema, {
      procedure: nameIn(procedures),
      estimators: partList('estimator'),
      metrics: partList('metric'),
    }),
    allOf: await forEachPart(procedures, 'procedure', (own) => ({
      properties: { settings: only({ ...common, ...own }) },
    })),
    definitions: {
      estimator: { anyOf: [nameIn(estimators), await partMapping(estimators, 'use', estimatorKeys)] },
      metric: {
        anyOf: [nameIn(metrics), { type: 'object', ...only({ ...optionalKeys(metricKeys), use: nameIn(metrics) }) }],
      },
    },
  };
}

/** Writes `rig.json` and `experiment.json`, and gives their paths. */
export async function writeJsonSchemas(folder: string, parts: Parts): Promise<Record<'rig' | 'experiment', string>> {
  const paths = { rig: join(folder, 'rig.json'), experiment: join(folder, 'experiment.json') };
  await mkdir(folder, { recursive: true });
  await writeFile(paths.rig, JSON.stringify(await rigJsonSchema(parts)));
  await writeFile(paths.experiment, JSON.stringify(await experimentJsonSchema(parts)));
  return paths;
}
