/** JSON of any shape, as rows of a table. */
import type { Json } from '../../core/json.js';
import { leavesOf } from '../../db/settings.js';
import { formatParam } from '../../db/sweep-keys.js';

const MAX_FIELDS = 300;
const MAX_ITEMS = 12;

export type Field = readonly [key: string, text: string];

/** A long list shows its start and its length. */
export function abbreviate(value: Json, digits = 12): string {
  if (typeof value === 'number' && !Number.isInteger(value)) return formatParam(Number(value.toPrecision(digits)));
  if (!Array.isArray(value)) return formatParam(value);
  const items = value as readonly Json[];
  const nested = Array.isArray(items[0]);
  const shown = items.slice(0, nested ? 3 : MAX_ITEMS).map((item) => abbreviate(item, digits));
  return `[${shown.join(', ')}${shown.length < items.length ? `, … ${items.length} in all` : ''}]`;
}

/** Figures have six digits. */
export function fieldsOf(value: Json): Field[] {
  return leavesOf(value)
    .slice(0, MAX_FIELDS)
    .map(([key, leaf]) => [key, abbreviate(leaf, 6)]);
}
