import type { Command } from 'commander';
import { resolve } from 'node:path';
import { serveDashboard } from '../../dashboard/server.js';
import { campaignsView } from '../../dashboard/views.js';
import { logOption, wholeNumber, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';

const DEFAULT_PORT = 8470;

async function serve(options: LogOptions & { readonly port: number }): Promise<void> {
  const log = resolve(options.db);
  if (!campaignsView(log).exists) {
    printWarning({ code: 'LOG_MISSING', message: `There is no log at ${log} yet. "beamrig run" makes one.` });
  }
  const { url, close } = await serveDashboard(log, options.port);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void close());
  print(options, { url, log }, () => `The dashboard is at ${url} (Ctrl-C stops it)`);
}

export function define(command: Command): void {
  command
    .option('--port <number>', 'the port on this machine; 0 picks a free one', wholeNumber(0, 65535), DEFAULT_PORT)
    .addOption(logOption())
    .action(serve);
}
