import { z } from 'zod';

export interface SettingDoc {
  readonly name: string;
  /** The values that it takes, such as `signal | covariance` or `number`. */
  readonly type: string;
  /** As YAML; `required`, or empty for an optional setting with no fixed default. */
  readonly default: string;
  readonly description: string;
}

type JsonSchema = z.core.JSONSchema.JSONSchema;

function typeOf(schema: JsonSchema): string {
  const branches = schema.anyOf ?? schema.oneOf;
  if (branches) return [...new Set(branches.map(typeOf))].join(' | ');
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map(String).join(' | ');
  const type = String(schema.type ?? 'any');
  return { array: 'list', object: 'mapping', string: 'text' }[type] ?? type;
}

/** A part's settings as its schema describes them, for `--help` and for the manual. */
export function describeSettings(schema: z.ZodObject): SettingDoc[] {
  const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return Object.entries(properties as Record<string, JsonSchema>).map(([name, property]) => ({
    name,
    type: typeOf(property),
    default:
      'default' in property
        ? JSON.stringify(property.default).replaceAll('"', '')
        : required.includes(name)
          ? 'required'
          : '',
    description: property.description ?? '',
  }));
}
