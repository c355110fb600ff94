import type { Command } from 'commander';
import { hostRig } from '../../controller/open-rig/host.js';
import type { CommonOptions } from '../options.js';
import { print } from '../output.js';
import { supervised } from '../supervisor.js';

export function define(command: Command): void {
  command.action(async (options: CommonOptions) => {
    // Only the client knows whether its rig has plugins.
    await supervised({ hasPlugins: true, isInteractive: true }, async (control) => {
      const { address, secret, ended } = await hostRig(control);
      print(options, { address, secret }, () => `BEAMRIG_ADDRESS=${address}\nBEAMRIG_SECRET=${secret}`);
      // The client has been told the cause, and the log has it.
      if ((await ended).cause !== undefined) process.exitCode = 1;
    });
  });
}
