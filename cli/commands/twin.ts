import { Option, type Command } from 'commander';
import { once } from 'node:events';
import { serveTwin, SERVED_LINKS, type TwinOptions } from '../../controller/rig/served-twin.js';
import type { CommonOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { stopSignal } from '../signals.js';

export function define(command: Command): void {
  command
    .argument('<rig>', 'the rig file')
    .requiredOption('--write-rig <file>', 'where to write a rig file that reaches the twin')
    .addOption(new Option('--over <link>', "by default each device's usual one").choices(SERVED_LINKS))
    .option('--broker <url>', 'an MQTT broker in place of the embedded one')
    .option('--ca-file <file>', 'PEM certificates by which to trust that broker')
    .action(serve);
}

async function serve(rig: string, options: TwinOptions & CommonOptions): Promise<void> {
  const stopped = once(stopSignal(), 'abort');
  const twin = await serveTwin(rig, { ...options, onWarning: printWarning });
  const names = Object.keys(twin.links).join(', ');
  console.error(`Serving ${names} until Ctrl-C. Run an experiment with --rig ${options.writeRig}`);
  print(options, { status: 'ready', rig: options.writeRig, links: twin.links }, () => 'ready');
  await stopped;
  await twin.close();
}
