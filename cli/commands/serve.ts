import type { Command } from 'commander';
import { resolve } from 'node:path';
import { isLoopback } from '../../dashboard/guards.js';
import { serveDashboard } from '../../dashboard/server.js';
import { campaignsView } from '../../dashboard/views/campaigns.js';
import { addAddressOptions, type AddressOptions } from '../address-options.js';
import { logOption, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { stopSignal } from '../signals.js';

async function serve(options: LogOptions & AddressOptions): Promise<void> {
  const { port, host } = options;
  const log = resolve(options.db);
  if (!campaignsView(log).exists) {
    printWarning({ code: 'LOG_MISSING', message: `There is no log at ${log} yet. "beamrig run" makes one.` });
  }
  const { url, close } = await serveDashboard({ db: log, port, host, token: process.env.BEAMRIG_TOKEN || undefined });
  stopSignal().addEventListener('abort', () => void close());
  if (!isLoopback(host)) {
    const message = 'Whoever has this address can read the log and stop its campaigns. The traffic is not encrypted.';
    printWarning({ code: 'ON_NETWORK', message });
  }
  print(options, { url, log }, () => `The dashboard is at ${url} (Ctrl-C stops it)`);
}

export function define(command: Command): void {
  addAddressOptions(command).addOption(logOption()).action(serve);
}
