import { basename } from 'node:path';
import type { JsonObject } from '../../../core/json.js';
import { badSetting } from '../../../core/validation.js';
import { parsePlainNumber } from '../../../formats/number-text.js';

/** `V{volts}.s2p` gives `{ volts: 1.5 }` for `V1.5.s2p`. `*` stands for any other part of the name. */
export function paramsInName(path: string, pattern: string): JsonObject {
  const keys = [...pattern.matchAll(/\{(\w+)\}/g)].map((match) => match[1]);
  const source = pattern.replace(/\{\w+\}|\*+|[\\^$.+?()[\]{}|]/g, (piece) =>
    piece.startsWith('*') ? '.*' : piece.length > 1 ? '(.+?)' : `\\${piece}`,
  );
  const match = new RegExp(`^${source}$`, 'i').exec(basename(path));
  if (!match) {
    const cure = 'Write the whole name, with {key} for each value in it and * for what does not matter.';
    throw badSetting(['fileName'], `is "${pattern}", which does not match this file's name.`, cure);
  }
  return Object.fromEntries(keys.map((key, i) => [key, parsePlainNumber(match[i + 1]) ?? match[i + 1]]));
}
