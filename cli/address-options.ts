/** Where `serve` and `console --serve` listen. */
import type { Command } from 'commander';
import { wholeNumber } from './options.js';

const DEFAULT_PORT = 8470;

export interface AddressOptions {
  readonly port: number;
  readonly host: string;
}

export function addAddressOptions(command: Command): Command {
  return command
    .option('--port <number>', 'the port; 0 picks a free one', wholeNumber(0, 65535), DEFAULT_PORT)
    .option('--host <address>', 'where to listen; 0.0.0.0 opens it to the network, behind a token', '127.0.0.1')
    .addHelpText('after', '\nBEAMRIG_TOKEN sets the token, which is otherwise made up at each start.');
}
