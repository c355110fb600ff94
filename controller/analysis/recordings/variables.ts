import type { NumericArray } from '../../../core/arrays.js';
import { listNames, suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { InputSpecs } from '../../../estimators/inputs.js';
import type { ArrangingSettings } from './reading-settings.js';

/** One of a file's arrays. */
export interface Variable {
  readonly name: string;
  readonly array: NumericArray;
}

/** Puts frame_2 before frame_10. */
const naturalOrder = new Intl.Collator('en', { numeric: true }).compare;

/** The variables that make up the main input, in the order in which they join. None where it can be left out. */
export function chooseVariables(
  all: readonly Variable[],
  inputs: InputSpecs,
  { variable, join }: ArrangingSettings,
): Variable[] {
  const sorted = all.toSorted((a, b) => naturalOrder(a.name, b.name));
  if (variable !== undefined) return chooseByPattern(sorted, variable);
  const [main] = Object.keys(inputs);
  if (join !== 'elements' || all.some(({ name }) => name === main)) return chooseByDefault(sorted, inputs);
  return sorted.filter(({ name }) => !Object.hasOwn(inputs, name));
}

function chooseByDefault(all: Variable[], inputs: InputSpecs): Variable[] {
  const [[main, { optional }]] = Object.entries(inputs);
  const named = all.filter(({ name }) => name === main);
  if (named.length > 0) return named;
  const holdsOtherInputs = all.some(({ name }) => Object.hasOwn(inputs, name));
  if (holdsOtherInputs && optional) return [];
  if (!holdsOtherInputs && all.length === 1) return all;
  throw badSetting(
    ['variable'],
    `is not set, and the input "${main}" is missing from the file.`,
    `Set it to the name of that array, or to a glob that matches its parts. The file holds: ${listNames(namesOf(all))}.`,
  );
}

function chooseByPattern(all: Variable[], pattern: string): Variable[] {
  const exact = all.filter(({ name }) => name === pattern);
  if (exact.length > 0) return exact;
  const glob = globToRegExp(pattern);
  const matches = all.filter(({ name }) => glob.test(name));
  if (matches.length > 0) return matches;
  // An Octave variable may be named by its path in the HDF5 file, as `iq/value`.
  if (pattern.includes('/value')) return chooseByPattern(all, pattern.replaceAll('/value', ''));
  throw badSetting(['variable'], `is "${pattern}", which matches no array.`, suggestName(pattern, namesOf(all)));
}

/** `*` stands for any run of characters and `?` for one. */
function globToRegExp(glob: string): RegExp {
  const source = glob
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 'su');
}

export function namesOf(variables: readonly Variable[]): string[] {
  return variables.map(({ name }) => name);
}
