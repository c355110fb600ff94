/** The one syntax in which campaigns, runs and a chart's points are asked for. The dashboard's page shares it. */
import { InputError } from '../core/errors.js';
import type { Json } from '../core/json.js';
import { formatParam } from './sweep-keys.js';

type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface Condition {
  /** As it was typed. */
  readonly text: string;
  readonly key: string;
  readonly operator: Operator;
  /** With `=`, any one of them will do. Each is a value, or a range `low..high` of which one end may be open. */
  readonly values: readonly string[];
}

export interface Search {
  /** In lower case. */
  readonly words: readonly string[];
  readonly conditions: readonly Condition[];
  /** What has a comparison's sign, but is no whole condition. */
  readonly unread: readonly string[];
}

const SIGN = '[<>!=]=|[=<>≠≤≥]';
const SPELLINGS: Readonly<Record<string, Operator>> = { '==': '=', '≠': '!=', '≤': '<=', '≥': '>=' };
const KEY = String.raw`[^\s,"<>!=≠≤≥]+`;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
/** A list or a mapping ends at a closing bracket that nothing of its own follows. */
const BRACKETED = String.raw`[[{].*?[\]}](?=\s*$|,?\s+[^\s\d"[\]{},-]|,\s*${KEY}\s*(?:${SIGN}))`;
const VALUE = String.raw`(?:${QUOTED}|${BRACKETED}|(?!${KEY}\s*(?:${SIGN}))${KEY})`;
const TERM = new RegExp(
  String.raw`(${KEY}\s*(?:${SIGN})\s*${VALUE}(?:,\s*${VALUE})*)|${QUOTED}|${KEY}\s*(?:${SIGN})[^\s,]*|[^\s,]+`,
  'gs',
);

const CONDITION_FORMS = 'Write key=value, key=a,b, key=low..high or a comparison, such as snrDb>=-10.';

/** NaN for anything else. Figures and papers print a minus sign that is not the keyboard's. */
export const numberIn = (text: string): number => (text.trim() === '' ? NaN : Number(text.replace(/[−–]/g, '-')));

/** Splits at the commas that are outside quotes and brackets. */
export function splitValues(list: string): string[] {
  const values = [''];
  let depth = 0;
  for (const [piece] of list.matchAll(new RegExp(`${QUOTED}|.`, 'gs'))) {
    depth += Number(piece === '[' || piece === '{') - Number(piece === ']' || piece === '}');
    if (piece === ',' && depth === 0) values.push('');
    else values[values.length - 1] += piece;
  }
  return values.map((value) => value.trim());
}

function readCondition(text: string): Condition | undefined {
  const [, key, sign, list] = new RegExp(String.raw`^\s*(.+?)\s*(${SIGN})\s*(.+?)\s*$`, 's').exec(text) ?? [];
  if (key === undefined) return undefined;
  const operator = SPELLINGS[sign] ?? sign;
  const compares = operator !== '=' && operator !== '!=';
  return compares && Number.isNaN(numberIn(list)) ? undefined : { text, key, operator, values: splitValues(list) };
}

/** Reads one condition, whose key and values may hold spaces. */
export function parseCondition(text: string): Condition {
  const condition = readCondition(text);
  if (condition) return condition;
  throw new InputError({ code: 'BAD_CONDITION', problem: `"${text}" is not a condition.`, cure: CONDITION_FORMS });
}

/** Reads words and conditions, with spaces or commas between them. */
export function parseSearch(text: string): Search {
  const search = { words: [] as string[], conditions: [] as Condition[], unread: [] as string[] };
  for (const [term, whole] of text.matchAll(TERM)) {
    const condition = whole === undefined ? undefined : readCondition(whole);
    if (condition) search.conditions.push(condition);
    else if (!term.startsWith('"') && new RegExp(SIGN).test(term)) search.unread.push(term);
    else search.words.push(term.replace(/^"(.*)"$/s, '$1').toLowerCase());
  }
  return search;
}

export const describeUnread = (term: string): string => `"${term}" is not a whole condition. ${CONDITION_FORMS}`;

/** A value as a condition must spell it to mean that value alone. */
export const spellValue = (value: Json | undefined): string =>
  typeof value === 'string' ? JSON.stringify(value) : formatParam(value);

/** Text in quotes must match exactly, and other text in any letter case. */
export function matchesValue(value: Json | undefined, typed: string): boolean {
  if (typeof value === 'string') return typed.toLowerCase() === value.toLowerCase() || typed === JSON.stringify(value);
  const compact = (text: string): string => text.replaceAll(' ', '').replaceAll('−', '-').toLowerCase();
  if (typeof value !== 'number') return compact(formatParam(value)) === compact(typed);
  const [low, high] = typed.split('..');
  const rounded = Number(formatParam(value));
  if (high === undefined) return [value, rounded].includes(numberIn(low));
  return rounded >= (low ? numberIn(low) : -Infinity) && rounded <= (high ? numberIn(high) : Infinity);
}

export function meets(value: Json | undefined, { operator, values }: Condition): boolean {
  if (operator === '=' || operator === '!=') {
    return values.some((typed) => matchesValue(value, typed)) === (operator === '=');
  }
  if (typeof value !== 'number') return false;
  const excess = Number(formatParam(value)) - numberIn(values[0]);
  return excess === 0 ? operator.endsWith('=') : excess > 0 === operator.startsWith('>');
}

/** Why a condition cannot apply to a key that has these values, if it cannot. */
export function mismatchOf({ key, operator, values }: Condition, known: readonly unknown[]): string | undefined {
  const numeric = known.filter((value) => typeof value === 'number').length;
  if (/[<>]/.test(operator) && numeric === 0 && known.length > 0) return `${key} is not a number, so it has no order.`;
  const isNumeric = (typed: string): boolean => typed.split('..').every((end) => !end || !Number.isNaN(numberIn(end)));
  const text = numeric > 0 && numeric === known.length ? values.find((typed) => !isNumeric(typed)) : undefined;
  return text && `${key} is a number, and "${text}" is not. Write it without a unit, such as 28e9.`;
}
