import { z } from 'zod';
import { InputError, type KeyPath } from './errors.js';
import { isRecord } from './json.js';
import { byIdentity } from './memo.js';
import { matchName, RESERVED_NAME, RESERVED_NAME_CURE, suggestName } from './names.js';

export { isRecord };

type Issue = z.core.$ZodIssue;

const PLAIN_NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const NUMBER_WITH_UNIT = /^[+-]?[\d.]+ ?[a-zµ°]+$/i;

const KINDS: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list, such as [1, 2]',
  tuple: 'a list of fixed length, such as [low, high] or [x, y, z]',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
};

/** Refuses one setting. `problem` continues a sentence that starts with the setting's key. */
export function badSetting(path: KeyPath, problem: string, cure: string): InputError {
  return new InputError({
    code: 'BAD_SETTING',
    problem: `${path.join('.') || 'The top level'} ${problem}`,
    cure,
    path,
  });
}

/**
 * Checks a value against its schema and fills in the defaults.
 *
 * @param at where the value sits in its file, for the error
 */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, at: KeyPath = []): z.output<Schema> {
  const reserved = findReservedKey(value);
  if (reserved) throw badSetting([...at, ...reserved], 'is not a usable name.', RESERVED_NAME_CURE);
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  // Asking for these details doubles the time of a small check, so only a failure is asked again.
  const { issues } = schema.safeParse(value, { reportInput: true, error: adviseOnKey }).error ?? parsed.error;
  const issue = firstCause(issues);
  const respelt = respell(value, issue);
  if (respelt === undefined) throw explain(issue, at);
  return validate(schema, respelt, at);
}

/** @param seen since a YAML alias may lead back to its own anchor */
function findReservedKey(value: unknown, seen = new Set<object>()): KeyPath | undefined {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || seen.has(value)) return undefined;
  if (Object.hasOwn(value, RESERVED_NAME)) return [RESERVED_NAME];
  seen.add(value);
  for (const [index, inner] of Object.values(value).entries()) {
    const path = findReservedKey(inner, seen);
    if (path) return [Object.keys(value)[index], ...path];
  }
  return undefined;
}

function wantsNumber(issue: Issue): boolean {
  if (issue.code === 'invalid_type') return issue.expected === 'number' || issue.expected === 'int';
  return (
    issue.code === 'invalid_union' && issue.errors.some(([first]) => first.path.length === 0 && wantsNumber(first))
  );
}

/** The value with a choice in its own letter case, or a number out of its quotes, if that is all that was wrong. */
function respell(value: unknown, issue: Issue, path = issue.path): unknown {
  if (typeof value === 'string') {
    if (wantsNumber(issue) && PLAIN_NUMBER.test(value)) return Number(value);
    const choices = issue.code === 'invalid_value' ? issue.values : 'options' in issue ? issue.options : undefined;
    const meant = matchName(value, choices?.map(String) ?? []);
    return meant === value ? undefined : meant;
  }
  if (path.length === 0 || typeof value !== 'object' || value === null) return undefined;
  const key = String(path[0]);
  const inner = respell((value as Record<string, unknown>)[key], issue, path.slice(1));
  if (inner === undefined) return undefined;
  return Array.isArray(value) ? value.with(Number(key), inner) : { ...value, [key]: inner };
}

/** Only here does zod show the schema that refused a key, and so the keys that it knows. */
function adviseOnKey(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys' || !(issue.inst instanceof z.ZodObject)) return undefined;
  return suggestName(issue.keys[0], Object.keys(issue.inst.shape));
}

/** A misspelt key also makes the right one missing: report the spelling. */
function firstCause(issues: readonly Issue[]): Issue {
  return issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
}

function explain(issue: Issue, at: KeyPath): InputError {
  const path = [...at, ...issue.path.map((key) => (typeof key === 'number' ? key : String(key)))];
  if (issue.code === 'unrecognized_keys')
    return badSetting([...path, issue.keys[0]], 'is not a known key.', issue.message);
  if (issue.code === 'invalid_union') {
    if ('options' in issue && issue.options && issue.discriminator && isRecord(issue.input)) {
      const chosen = issue.input[issue.discriminator];
      return badSetting(path, describe(chosen), suggestName(String(chosen), issue.options.map(String)));
    }
    const meant = issue.errors.find((issues) => issues.every(fitsInKind));
    if (meant) return explain(firstCause(meant), path);
    const forms = issue.errors.map(([first]) => expectation(first));
    return badSetting(path, describe(issue.input), `It must be ${[...new Set(forms)].join(' or ')}.`);
  }
  if (issue.code === 'invalid_value') {
    return badSetting(path, describe(issue.input), suggestName(String(issue.input), issue.values.map(String)));
  }
  if (issue.code === 'invalid_key') return badSetting(path, 'is not a usable name.', issue.issues[0].message);
  // A check of a whole mapping has no one value to show, and a secret must not be shown.
  if (issue.code === 'custom' && (isRecord(issue.input) || issue.params?.secret)) {
    return badSetting(path, 'cannot be used.', issue.message);
  }
  if (wantsNumber(issue) && typeof issue.input === 'string' && NUMBER_WITH_UNIT.test(issue.input)) {
    return badSetting(
      path,
      describe(issue.input),
      'It must be a number alone, in the unit that its key names: 5.8e9 for 5.8 GHz.',
    );
  }
  if (issue.code === 'invalid_type' && issue.expected === 'string' && typeof issue.input === 'number') {
    return badSetting(path, describe(issue.input), 'It must be text. Put it in quotes, or it is read as a number.');
  }
  const plain = ['invalid_type', 'too_small', 'too_big'].includes(issue.code);
  return badSetting(path, describe(issue.input), plain ? `It must be ${expectation(issue)}.` : issue.message);
}

/** Whether the value was of the kind that this branch of a union takes, and failed only in detail. */
function fitsInKind({ code, path }: Issue): boolean {
  return path.length > 0 || (code !== 'invalid_type' && code !== 'invalid_value');
}

function expectation(issue: Issue): string {
  const unit = 'origin' in issue && ['array', 'string'].includes(issue.origin ?? '') ? ' long' : '';
  switch (issue.code) {
    case 'invalid_type':
      return KINDS[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return issue.values.map(String).join(' or ');
    case 'too_small':
      return `${issue.inclusive === false ? 'above' : 'at least'} ${issue.minimum}${unit}`;
    case 'too_big':
      return `${issue.inclusive === false ? 'below' : 'at most'} ${issue.maximum}${unit}`;
    default:
      return issue.message;
  }
}

function describe(value: unknown): string {
  if (value === undefined) return 'is missing.';
  if (value === null) return 'is empty.';
  const text = typeof value === 'number' ? String(value) : JSON.stringify(value);
  return `is ${text.length > 60 ? `${text.slice(0, 60)}…` : text}.`;
}

/** What may stand for a value's full form: nothing, a bare name, or the one item of a list. */
type Shorthand = 'empty' | 'name' | 'single';

/** By the step that expands them, which the copies that `describe` makes of a schema share. */
const shorthands = new WeakMap<z.core.$ZodType, Shorthand>();

function withShorthand<Schema extends z.ZodType>(
  shorthand: Shorthand,
  expand: (value: unknown, context: z.RefinementCtx) => unknown,
  schema: Schema,
): z.ZodType<z.output<Schema>> {
  const expanding = z.preprocess(expand, schema);
  shorthands.set(expanding.in, shorthand);
  return expanding;
}

export function shorthandOf({ _zod: { def } }: z.core.$ZodTypes): Shorthand | undefined {
  return def.type === 'pipe' ? shorthands.get(def.in) : undefined;
}

/** A mapping that may be left empty in YAML, where `receiver:` alone reads as null. */
export function section<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  return withShorthand('empty', (value) => (value === null ? {} : value), schema);
}

/** A part with settings, or its bare name where the defaults will do: `dft` for `{ kind: dft }`. */
export function namedBy<Schema extends z.ZodType>(key: string, schema: Schema): z.ZodType<z.output<Schema>> {
  return withShorthand('name', (value) => (typeof value === 'string' ? { [key]: value } : value), schema);
}

/** A mapping that also has a notation in one line of text. */
export function writtenAsText<Schema extends z.ZodType>(
  read: (text: string, context: z.RefinementCtx) => unknown,
  schema: Schema,
): z.ZodType<z.output<Schema>> {
  return withShorthand('name', (value, context) => (typeof value === 'string' ? read(value, context) : value), schema);
}

/** One value or a list of them, read as a list. */
export function oneOrMore<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>[]> {
  return withShorthand(
    'single',
    (value) => (value === null ? [] : Array.isArray(value) ? (value as unknown[]) : [value]),
    z.array(schema),
  );
}

/** Checks a mapping that holds the keys of two schemas side by side, and gives each its share. */
export function validateBoth<Common extends z.ZodObject>(
  common: Common,
  own: z.ZodObject,
  value: Record<string, unknown>,
  path: KeyPath,
): [z.output<Common>, Record<string, unknown>] {
  validate(keysOfBoth(common)(own), value, path);
  const shareOf = ({ shape }: z.ZodObject): object =>
    Object.fromEntries(Object.entries(value).filter(([key]) => Object.hasOwn(shape, key)));
  return [validate(common, shareOf(common), path), validate(own, shareOf(own), path)];
}

/** Making a schema costs as much as a hundred checks, and a sweep checks each of its points. */
const keysOfBoth = byIdentity((common: z.ZodObject) =>
  byIdentity((own: z.ZodObject) => {
    const keys = Object.keys({ ...common.shape, ...own.shape });
    return z.strictObject(Object.fromEntries(keys.map((key) => [key, z.unknown().optional()])));
  }),
);
