import type { Command } from 'commander';
import { initProject } from '../../controller/starter.js';
import type { CommonOptions } from '../options.js';
import { print } from '../output.js';

export function define(command: Command): void {
  command.argument('[folder]', 'where to write them', '.').action(async (folder: string, options: CommonOptions) => {
    const { experiment, rig } = await initProject(folder);
    print(options, { experiment, rig }, () => `Wrote ${experiment} and ${rig}. Next:\n  beamrig run ${experiment}`);
  });
}
