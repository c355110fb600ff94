import type { KeyPath } from './errors.js';
import { badSetting, isRecord } from './validation.js';

/** Values by dotted key, such as `{ 'scene.snrDb': -10 }`. */
export type Overrides = Readonly<Record<string, unknown>>;

/** A copy of `base` with each override in place. Mappings on the way are made as needed. */
export function applyOverrides<Base extends object>(base: Base, overrides: Overrides): Base {
  return Object.entries(overrides).reduce(
    (result, [key, value]) => replace(result, key.split('.'), value, []) as Base,
    base,
  );
}

function replace(holder: unknown, [key, ...rest]: readonly string[], value: unknown, at: KeyPath): unknown {
  if (key === undefined) return value;
  if (Array.isArray(holder)) {
    const index = Number(key);
    if (!Object.hasOwn(holder, index)) {
      throw badSetting([...at, key], 'is not in the list.', `Give a position from 0 to ${holder.length - 1}.`);
    }
    return (holder as unknown[]).with(index, replace(holder[index], rest, value, [...at, index]));
  }
  const record = isRecord(holder) ? holder : {};
  return { ...record, [key]: replace(Object.hasOwn(record, key) ? record[key] : undefined, rest, value, [...at, key]) };
}

/** The leaves of nested mappings by dotted key. A list is one leaf, and so is a mapping that chooses its `kind`. */
export function flatten(value: unknown, prefix: string): Overrides {
  if (value === undefined) return {};
  if (!isRecord(value) || ('kind' in value && !isRecord(value.kind))) return { [prefix]: value };
  return Object.assign(
    {},
    ...Object.entries(value).map(([key, inner]) => flatten(inner, `${prefix}.${key}`)),
  ) as Overrides;
}
