import { Option } from 'commander';
import { repeated } from './options.js';

export interface PluginOptions {
  readonly plugin?: readonly string[];
}

/** `--plugin FILE`, any number of times. */
export function pluginOption(): Option {
  return new Option('--plugin <module>', 'a module with parts of your own; may be repeated').argParser(repeated);
}
