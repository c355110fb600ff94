import type { Command } from 'commander';
import { once } from 'node:events';
import { serveBridge, type BridgeOptions } from '../../controller/open-rig/bridge.js';
import type { CommonOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { stopSignal } from '../signals.js';

export function define(command: Command): void {
  command
    .argument('<rig>', 'the rig file, with the links that reach its devices from this host')
    .requiredOption('--broker <url>', 'mqtt://host:port, or mqtts:// for TLS')
    .option('--topic <topic>', 'each device is offered under TOPIC/NAME (default: beamrig/HOST)')
    .option('--ca-file <file>', 'PEM certificates by which to trust the broker')
    .option('--cert-file <file>', 'a PEM client certificate, for a broker that asks for one')
    .option('--key-file <file>', 'its private key')
    .option('--write-rig <file>', 'where to write the rig for the far side; by default it is printed')
    .action(serve);
}

async function serve(rig: string, options: BridgeOptions & CommonOptions): Promise<void> {
  const { writeRig } = options;
  const stopped = once(stopSignal(), 'abort');
  const bridge = await serveBridge(rig, { ...options, onWarning: printWarning });
  const { links, yaml } = bridge;
  console.error(`Offering ${Object.keys(links).join(', ')} until Ctrl-C.`);
  print(options, { status: 'ready', rig: writeRig, links, yaml }, () => (writeRig ? 'ready' : `${yaml}# ready`));
  await stopped;
  await bridge.close();
}
