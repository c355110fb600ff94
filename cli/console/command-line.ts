/** Reads one line of the console: a command, perhaps a device, and values by position or as `key=value`. */
import { parse } from 'yaml';
import type { OpenRig } from '../../controller/open-rig/open-rig.js';
import type { DeviceHandle } from '../../controller/procedures/device-handle.js';
import { InputError } from '../../core/errors.js';
import { listNames, matchName, suggestName } from '../../core/names.js';
import type { RoleName } from '../../drivers/roles/roles.js';
import { parsePlainNumber } from '../../formats/number-text.js';

export type Values = Readonly<Record<string, unknown>>;

export interface Syntax {
  /** What follows the command's name, for its help. */
  readonly usage: string;
  readonly summary: string;
  /** It acts on a device with one of these. The device need not be named where the rig has only one. */
  readonly roles?: readonly RoleName[];
  /** The keys of the values that are given by position. */
  readonly positional?: readonly string[];
  /** Further keys. One that stands alone is true. */
  readonly keys?: readonly string[];
}

/** A word ends at a space, except within brackets or quotes. */
const WORD = /(?:\[[^\]]*\]|"[^"]*"|\S)+/g;
const HERTZ: Readonly<Record<string, number>> = { hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 };
/** Values that may look like numbers, and are not. */
const TEXT_KEYS = ['hex', 'name', 'tag'];

export const usageError = (problem: string, cure: string): InputError =>
  new InputError({ code: 'USAGE', problem, cure });

/** Without its comment. A unit joins the number before it. */
export function wordsOf(line: string): string[] {
  const joined = line.replace(/(^|\s)#.*/, '').replace(/(\d)\s+([kMG]?Hz|dBm)\b/gi, '$1$2');
  return joined.match(WORD) ?? [];
}

export function devicesFor(rig: OpenRig, roles: readonly RoleName[] = []): DeviceHandle[] {
  return rig.devices.filter(({ specs }) => roles.some((role) => specs[role]));
}

/** Takes the device's name off the front of the words, if it is there. */
export function takeDevice(rig: OpenRig, { roles = [], keys = [] }: Syntax, words: string[]): DeviceHandle {
  const [first = ''] = words;
  const names = rig.devices.map(({ name }) => name);
  if (names.includes(first) || (/^[a-z][\w-]*$/i.test(first) && !keys.includes(first))) {
    words.shift();
    return rig.device(matchName(first, names) ?? first);
  }
  const able = devicesFor(rig, roles);
  if (able.length === 1) return able[0];
  if (able.length === 0) throw usageError(`The rig has no ${roles.join(' or ')}.`, '"devices" lists what it has.');
  throw usageError('Several devices could do that.', `Name one: ${listNames(able.map(({ name }) => name))}.`);
}

export function valuesOf(command: string, syntax: Syntax, words: readonly string[]): Values {
  const { positional = [], keys = [], usage } = syntax;
  const [known, unfilled] = [[...positional, ...keys], [...positional]];
  const entries = words.map((word): [string, unknown] => {
    if (keys.includes(word)) return [word, true];
    const [, named, text = word] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    const key = named === undefined ? unfilled.shift() : matchName(named, known);
    if (key !== undefined) return [key, valueOf(key, text)];
    const cure = named !== undefined && known.length > 0 ? suggestName(named, known) : `Write: ${command} ${usage}`;
    throw usageError(`"${command}" does not take "${word}".`, cure);
  });
  const repeated = entries.find(([key], index) => entries.findIndex(([other]) => other === key) < index);
  if (repeated) throw usageError(`${repeated[0]} is given twice.`, `Write: ${command} ${usage}`);
  return Object.fromEntries(entries);
}

function valueOf(key: string, text: string): unknown {
  if (TEXT_KEYS.includes(key)) return text.replace(/^"(.*)"$/s, '$1');
  const [, digits = text, unit = ''] = /^(.*?)([kMG]?Hz|dBm|°)$/i.exec(text) ?? [];
  const fits = key.toLowerCase().endsWith(unit === '°' ? 'deg' : unit.toLowerCase().replace(/^.(?=hz)/, ''));
  const number = fits ? parsePlainNumber(digits) : undefined;
  if (number !== undefined) return number * (HERTZ[unit.toLowerCase()] ?? 1);
  try {
    return parse(text, { logLevel: 'error' });
  } catch {
    throw usageError(`The value of ${key} cannot be read.`, 'A list looks like [0, 1, 1, 0].');
  }
}
