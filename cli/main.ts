import { Command, CommanderError } from 'commander';
import { BeamrigError, codeOf, InputError, messageOf } from '../core/errors.js';
import { description, version } from '../core/package.js';
import { freeArraysOnTheirOwnThread } from './collector.js';
import { commands } from './commands.js';

const args = process.argv.slice(2);

async function buildProgram(): Promise<Command> {
  const program = new Command('beamrig').description(description).version(version).exitOverride();
  const wanted = args[0] === 'help' ? args[1] : args[0];
  for (const [name, { summary, load }] of Object.entries(commands)) {
    const command = program.command(name).description(summary);
    if (name !== wanted) continue;
    await (await load()).define(command);
    command.option('--json', 'print one JSON value').option('--verbose', 'show the stack trace of an error');
  }
  return program;
}

/** Prints an error, and gives the exit status: 1 failed while working, 2 refused input. */
function report(error: unknown): number {
  const usage = error instanceof CommanderError;
  if (usage && error.exitCode === 0) return 0;
  const known = error instanceof BeamrigError;
  if (!usage) {
    console.error(
      `error: ${messageOf(error)}${known ? '' : '\nRun it again with --verbose to see where this happened.'}`,
    );
    if (args.includes('--verbose')) console.error(error);
  }
  if (args.includes('--json')) {
    console.log(
      JSON.stringify({
        error: { code: usage ? 'USAGE' : known ? error.code : 'UNEXPECTED', message: messageOf(error) },
      }),
    );
  }
  return usage || error instanceof InputError ? 2 : 1;
}

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') throw error;
});

freeArraysOnTheirOwnThread();
try {
  await (await buildProgram()).parseAsync(args, { from: 'user' });
} catch (error) {
  process.exitCode = report(error);
}
