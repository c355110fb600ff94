import type { Command } from 'commander';
import { hostRig } from '../../controller/open-rig/host.js';
import type { CommonOptions } from '../options.js';
import { print } from '../output.js';
import { stopSignal } from '../signals.js';

export function define(command: Command): void {
  command.action(async (options: CommonOptions) => {
    const { address, secret, ended } = await hostRig(stopSignal());
    print(options, { address, secret }, () => `BEAMRIG_ADDRESS=${address}\nBEAMRIG_SECRET=${secret}`);
    // The client has been told the cause, and the log has it.
    if ((await ended).cause !== undefined) process.exitCode = 1;
  });
}
