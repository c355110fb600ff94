import type { Command } from 'commander';
import { resolve } from 'node:path';
import { writeJsonSchemas } from '../../controller/campaigns/planning/json-schemas.js';
import { builtInParts, withPlugins } from '../../controller/rig/parts.js';
import type { CommonOptions } from '../options.js';
import { print } from '../output.js';
import { pluginOption, type PluginOptions } from '../plugin-option.js';

async function schemas(folder: string, options: CommonOptions & PluginOptions): Promise<void> {
  const plugins = options.plugin?.map((path) => resolve(path)) ?? [];
  const paths = await writeJsonSchemas(folder, await withPlugins(builtInParts, plugins));
  print(options, paths, () =>
    [
      'Start each rig and experiment file with its line, the path being relative to that file:',
      ...Object.values(paths).map((path) => `  # yaml-language-server: $schema=${path.replaceAll('\\', '/')}`),
    ].join('\n'),
  );
}

export function define(command: Command): void {
  command.argument('[folder]', 'where to write them', '.schemas').addOption(pluginOption()).action(schemas);
}
