const MAX_NAMES_LISTED = 24;

/** Assigning to this key changes an object's prototype, so zod drops it without a word. */
export const RESERVED_NAME = '__proto__';
export const RESERVED_NAME_CURE = `JavaScript reserves the name ${RESERVED_NAME}: choose another.`;

/** Edits that turn one word into another, where swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The valid name that the user probably meant, if any is close. A name that only lacks its unit is close. */
export function nearestName(typed: string, valid: readonly string[]): string | undefined {
  const word = typed.slice(0, 64).toLowerCase();
  const ranked = valid
    .map((name) => {
      const distance = editDistance(word, name.toLowerCase());
      return {
        name,
        distance: word.length > 2 && name.toLowerCase().startsWith(word) ? Math.min(distance, 2) : distance,
      };
    })
    .sort((a, b) => a.distance - b.distance);
  return ranked.find(({ distance }) => distance <= Math.max(2, word.length / 3))?.name;
}

/** The valid name that was typed, perhaps in another letter case. */
export function matchName(typed: string, valid: readonly string[]): string | undefined {
  return valid.includes(typed) ? typed : valid.find((name) => name.toLowerCase() === typed.toLowerCase());
}

export function listNames(names: readonly string[]): string {
  const rest = names.length - MAX_NAMES_LISTED;
  return names.slice(0, MAX_NAMES_LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** The cure for a name that does not exist. */
export function suggestName(typed: string, valid: readonly string[]): string {
  if (valid.length === 0) return 'There are none to choose from here.';
  const nearest = nearestName(typed, valid);
  return `${nearest === undefined ? '' : `Did you mean "${nearest}"? `}The choices are: ${listNames(valid)}.`;
}

const UNITS = new Map([
  ...'dB dBm dBi dBc dBFS rad ppm Hz kHz MHz GHz s ms ns m cm mm samples'
    .split(' ')
    .map((unit) => [unit.toLowerCase(), unit] as const),
  ...Object.entries({ deg: '°', wavelengths: 'λ', us: 'µs', mps: 'm/s', kmh: 'km/h' }),
]);

/** The last name of a dotted key in words, and the unit that ends it: `scene.snrDb` gives "snr" and "dB". */
export function splitUnit(key: string): { words: string[]; unit?: string } {
  const name = key.slice(key.search(/[^.]*[^.\d][^.]*(\.\d+)*$/));
  const words = name.split(/(?<=[a-z\d])(?=[A-Z])/).map((word) => word.toLowerCase());
  const unit = words.length > 1 ? UNITS.get(words[words.length - 1]) : undefined;
  // Field solvers and analysers put it first, or leave it out: `dB(GainTotal)`, `LOGMAG1`, `ang:S21`.
  if (/^db([12]0)?$/.test(words[0]) && words.length > 1) return { words: words.slice(1), unit: 'dB' };
  if (unit) return { words: words.slice(0, -1), unit };
  if (/^log ?mag\d*$/.test(words.join(' '))) return { words, unit: 'dB' };
  return { words, unit: /^c?ang (?!rad\b)/.test(words.join(' ')) ? '°' : undefined };
}
