import { z } from 'zod';
import { shorthandOf } from './validation.js';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What may be written in place of the full form. */
function shortForms(schema: z.core.$ZodTypes, full: JsonSchema): JsonSchema[] {
  const { def } = schema._zod;
  if (def.type === 'string' && def.coerce) return [{ type: 'number' }];
  switch (shorthandOf(schema)) {
    case 'empty':
      return [{ type: 'null' }];
    case 'name':
      return [{ type: 'string' }];
    case 'single':
      return [full.items as JsonSchema, { type: 'null' }];
    default:
      return [];
  }
}

/** A schema as its user may write it in a file, shorthands included. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  return z.toJSONSchema(schema, {
    target: 'draft-07',
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      const short = shortForms(zodSchema, jsonSchema);
      if (short.length === 0) return;
      const { description, ...full } = jsonSchema;
      for (const key of Object.keys(full)) delete jsonSchema[key];
      jsonSchema.anyOf = [full, ...short];
    },
  });
}
