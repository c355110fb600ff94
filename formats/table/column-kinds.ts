/** What a column is, as far as its name tells. A header's own spelling and a name in camel case give the same. */

export type ColumnKind = 'index' | 'time' | 'label' | 'level' | 'phase';

/** The first that matches a name's words, in lower case with spaces between, decides. */
const KINDS: readonly (readonly [ColumnKind, RegExp])[] = [
  ['level', /db ?(m|i|fs|c|w|[uμm] ?v)?$|^db |\blog ?mag\b|^(power|rssi|gain)$/],
  ['phase', /\bphase( \d+)?( deg| rad)?$|\bphase .*\b(deg|rad)$|^(c?ang|arg) (?!(deg|rad)$)|\bs \d+( \d+)? (deg|rad)$/],
  ['label', /pattern|config|label|mask|^(name|state|code ?(word)?|beam|case|mode|id)$/],
  ['time', /^((elapsed|unix|date) ?)?(t|time|time ?stamp|date|seconds|elapsed)( ([mμun]?s|sec|utc))?$/],
  ['index', /^(unnamed 0|index|idx|pnt|row|no|[nk]|(point|sample|snapshot)s?( (index|idx|no|number))?)$/],
];
const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\d+/gu;
const REAL_PART = /^(re|real|i)$/i;
const IMAGINARY_PART = /^(im|imag|imaginary|q)$/i;

export function wordsIn(name: string): string[] {
  const plain = name.normalize('NFKC').replaceAll('°', ' deg').replaceAll('dB', ' db');
  return (plain.match(WORD) ?? []).map((word) => word.toLowerCase());
}

export function kindOf(name: string): ColumnKind | undefined {
  const words = wordsIn(name).join(' ');
  return KINDS.find(([, pattern]) => pattern.test(words))?.[0];
}

/** Two columns that are the halves of one complex number. */
export interface ComplexPair {
  /** Their name without the word that tells them apart. */
  readonly stem: string;
  readonly re: number;
  readonly im: number;
}

/** Names that differ in one word only, as `re03` and `im03` do, or `rx0_I` and `rx0_Q`. They need not be neighbours. */
export function complexPairsIn(names: readonly string[]): ComplexPair[] {
  const stemsOf = (name: string, part: RegExp): string[] =>
    [...name.matchAll(WORD)]
      .filter(([word]) => part.test(word))
      .map(({ 0: word, index }) => name.slice(0, index) + name.slice(index + word.length));
  const imaginary = new Map<string, number[]>();
  names.forEach((name, column) => {
    for (const stem of stemsOf(name, IMAGINARY_PART)) {
      if (!imaginary.get(stem)?.push(column)) imaginary.set(stem, [column]);
    }
  });
  return names.flatMap((name, re) => {
    const stem = stemsOf(name, REAL_PART).find((candidate) => imaginary.get(candidate)?.length);
    const im = stem === undefined ? undefined : imaginary.get(stem)?.shift();
    return stem === undefined || im === undefined ? [] : [{ stem: stem.replace(/\bpart\b/i, ''), re, im }];
  });
}
