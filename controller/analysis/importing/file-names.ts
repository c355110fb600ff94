import { resolve, sep } from 'node:path';
import type { Warning } from '../../../core/errors.js';
import type { JsonObject } from '../../../core/json.js';
import { badSetting } from '../../../core/validation.js';
import { parsePlainNumber } from '../../../formats/number-text.js';
import { kindOf } from '../../../formats/table/column-kinds.js';

/**
 * `V{volts}.s2p` gives `{ volts: 1.5 }` for `V1.5.s2p`. `*` stands for any other part of the name, and each `/` takes
 * in one more of the folders above it.
 */
export function paramsInName(path: string, pattern: string): JsonObject {
  const keys = [...pattern.matchAll(/\{(\w+)\}/g)].map((match) => match[1]);
  const source = pattern.replace(/\{\w+\}|\*+|[\\^$.+?()[\]{}|]/g, (piece) =>
    piece.startsWith('*') ? '.*' : piece.length > 1 ? '(.+?)' : `\\${piece}`,
  );
  const name = nameFor(pattern, path);
  const match = new RegExp(`^${source}$`, 'i').exec(name);
  if (!match) {
    const cure = 'Write the whole name, with {key} for each value in it and * for what does not matter.';
    throw badSetting(['fileName'], `is "${pattern}", which does not match this file's name, "${name}".`, cure);
  }
  return Object.fromEntries(keys.map((key, i) => [key, valueOf(key, match[i + 1])]));
}

/** Files that differ only in their folder become trials of one point, though the folder may name what was set. */
export function warningsOfFolders(files: readonly { path: string }[], pattern?: string): Warning[] {
  if (pattern === undefined) return [];
  const names = new Set(files.map(({ path }) => nameFor(pattern, path)));
  if (names.size === new Set(files.map(({ path }) => path)).size) return [];
  const cure = `If the folder's name is a parameter, set fileName={folder}/${pattern}.`;
  return [{ code: 'FOLDERS_MERGED', message: `Files of one name in different folders count as repeats. ${cure}` }];
}

function nameFor(pattern: string, path: string): string {
  return resolve(path).split(sep).slice(-pattern.split('/').length).join('/');
}

/** As a number, the pattern 1E00 would equal 0001. */
function valueOf(key: string, text: string): string | number {
  return kindOf(key) === 'label' && /e/i.test(text) ? text : (parsePlainNumber(text) ?? text);
}
