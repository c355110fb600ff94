import { z } from 'zod';
import type { JsonSchema } from './json-schema.js';

export interface SettingDoc {
  /** Dotted, for a key inside another. */
  readonly name: string;
  /** The values that it takes, such as `signal | covariance` or `number`. */
  readonly type: string;
  /** As YAML; `required`, or empty for an optional setting with no fixed default. */
  readonly default: string;
  readonly description: string;
}

function branchesOf(schema: JsonSchema): JsonSchema[] {
  return (schema.anyOf ?? schema.oneOf)?.flatMap(branchesOf) ?? [schema];
}

function typesOf(schema: JsonSchema): string[] {
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map((value) => JSON.stringify(value).replaceAll('"', ''));
  const type = String(schema.type ?? 'any');
  return [{ array: 'list', object: 'mapping', string: 'text' }[type] ?? type];
}

function defaultOf(schema: JsonSchema, required: boolean): string {
  if (!('default' in schema)) return required ? 'required' : '';
  return JSON.stringify(schema.default).replaceAll('"', '');
}

/** The mappings that a value may be or hold in a list, with the dotted start of their keys. */
function mappingsIn(schema: JsonSchema, name: string): [JsonSchema, string][] {
  return branchesOf(schema).flatMap((branch): [JsonSchema, string][] => {
    if (branch.properties) return [[branch, `${name}.`]];
    const { items } = branch;
    return typeof items === 'object' && !Array.isArray(items) ? mappingsIn(items, `${name}[]`) : [];
  });
}

function describeKeys({ properties = {}, required = [] }: JsonSchema, prefix: string): SettingDoc[] {
  const keys = properties as Record<string, JsonSchema>;
  const kind = keys.kind?.const;
  return Object.entries(keys).flatMap(([key, schema]) => {
    const name = prefix + key;
    const own = {
      name,
      type: [...new Set(branchesOf(schema).flatMap(typesOf))].join(' | '),
      default: defaultOf(schema, required.includes(key)),
      description: [key !== 'kind' && kind && `(${String(kind)})`, schema.description].filter(Boolean).join(' '),
    };
    return [own, ...mappingsIn(schema, name).flatMap(([mapping, start]) => describeKeys(mapping, start))];
  });
}

/** A part's settings as its schema describes them, for `--help` and for the manual. */
export function describeSettings(schema: z.ZodObject): SettingDoc[] {
  return describeKeys(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), '');
}
