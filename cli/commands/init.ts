import type { Command } from 'commander';
import { join } from 'node:path';
import { initProject, type InitOptions } from '../../controller/campaigns/starter.js';
import type { CommonOptions } from '../options.js';
import { commandLine, print } from '../output.js';

export function define(command: Command): void {
  command
    .argument('[folder]', 'where to write them', '.')
    .option('--examples', "write the manual's folder of examples in their place")
    .action(async (folder: string, options: CommonOptions & InitOptions) => {
      const { experiment, rig } = await initProject(folder, options);
      const written = options.examples ? join(folder, 'examples') : `${experiment} and ${rig}`;
      print(options, { experiment, rig }, () => `Wrote ${written}. Next:\n  ${commandLine('run', experiment)}`);
    });
}
