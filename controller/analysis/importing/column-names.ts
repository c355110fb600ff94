/** Gives a sweep's columns names that suit SQL and plots. */
import { listNames } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { Column } from './columns.js';

const BARE_UNITS = new Map(Object.entries({ dbm: 'powerDbm', db: 'levelDb', hz: 'carrierHz', deg: 'angleDeg' }));
/** A unit that only its letter case would set apart, as in `POWERDBM`. `SPACINGHZ` is not in GHz. */
const JOINED_UNIT = /(?<=[a-z\d]{2})(deg|db(m|i|fs)?|(?<=freq|frequency|carrier|rate|width)[kmg]?hz)$/;
/** It stays at the end of a name, where it decides how values are averaged and drawn. */
const FINAL_UNIT = /(Db(m|i|fs)?|Deg)?$/;
const ANGLES = new Map(
  Object.entries({
    az: 'azimuth',
    azimuth: 'azimuth',
    el: 'elevation',
    elevation: 'elevation',
    angle: 'angle',
    pan: 'pan',
    tilt: 'tilt',
  }),
);

/** @param chosen the user's names, one for each column */
export function nameColumns(columns: readonly Column[], chosen?: readonly string[]): Column[] {
  const found = columns.map((column, index) => tidyName(column) || `column${index + 1}`);
  if (chosen && chosen.length !== columns.length) {
    const problem = `has ${chosen.length} names, but the sweep has ${columns.length} columns (${listNames(found)}).`;
    throw badSetting(['columns'], problem, 'Give one name for each.');
  }
  const taken = new Set<string>();
  return columns.map((column, index) => {
    const wanted = (chosen ?? found)[index];
    if (chosen && taken.has(wanted)) throw badSetting(['columns'], `repeats "${wanted}".`, 'Give each its own name.');
    const name = taken.has(wanted) ? wanted.replace(FINAL_UNIT, `_${index + 1}$&`) : wanted;
    taken.add(name);
    return { ...column, name };
  });
}

/** `Power (dBm)`, `POWER_DBM` and `powerDbm` all give `powerDbm`. */
function tidyName(column: Column): string {
  const spaced = column.name
    .normalize('NFKC')
    .replaceAll('°', ' deg')
    .replace(/\bd b(?=[a-z]{0,2}\b)/gi, 'db')
    .replace(/dB(?=[a-zA-Z]{0,2}\b)/g, 'db')
    .replace(/\b([kMG])Hz/g, '$1hz')
    .replace(/(\p{Ll})(?=\p{Lu})/gu, '$1 ');
  const words =
    spaced
      .toLowerCase()
      .replace(JOINED_UNIT, ' $&')
      .match(/[\p{L}\p{N}]+(_\d+)*/gu) ?? [];
  // A header that has its unit may get it again, from a row of units or from the cells.
  if (words.length > 2 && words.at(-1) === words.at(-2)) words.pop();
  const name = words.map((word, i) => (i === 0 ? word : word[0].toUpperCase() + word.slice(1))).join('');
  // pandas numbers its columns.
  if (column.kind === 'complex' && /^\d+$/.test(name)) return `value${name}`;
  // An angle past a full turn in radians is in degrees.
  const inDegrees = column.kind === 'number' && column.cells.some((value) => Math.abs(value) > 7);
  const angle = inDegrees && ANGLES.get(name);
  return angle ? `${angle}Deg` : (BARE_UNITS.get(name.toLowerCase()) ?? name);
}
