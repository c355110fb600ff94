import { InvalidArgumentError, Option } from 'commander';
import { parse } from 'yaml';
import type { Overrides } from '../core/overrides.js';

export interface SetOptions {
  readonly set?: Overrides;
}

/** `--set key=value`, any number of times. The value is read as YAML. */
export function setOption(description: string): Option {
  return new Option('--set <key=value>', description).argParser((text, earlier: Overrides | undefined): Overrides => {
    const match = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text);
    if (!match) throw new InvalidArgumentError('Write it as key=value, such as sources=2.');
    return { ...earlier, [match[1]]: readValue(match[2]) };
  });
}

function readValue(text: string): unknown {
  if (text.startsWith('*')) return text; // a glob, where YAML would see an alias
  try {
    return parse(text, { logLevel: 'error' });
  } catch {
    throw new InvalidArgumentError(
      'The value is not valid YAML. A list looks like [1,2], and a mapping like "{a: 1}".',
    );
  }
}
