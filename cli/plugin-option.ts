import { Option } from 'commander';

export interface PluginOptions {
  readonly plugin?: readonly string[];
}

/** `--plugin FILE`, any number of times. */
export function pluginOption(): Option {
  return new Option('--plugin <module>', 'a module that adds estimators, metrics or procedures').argParser(
    (path, earlier: string[] = []) => [...earlier, path],
  );
}
