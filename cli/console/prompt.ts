/** The console on a terminal: with completion, history, and errors that end nothing. */
import { readFile, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { OpenRig } from '../../controller/open-rig/open-rig.js';
import { messageOf } from '../../core/errors.js';
import { printable } from '../output.js';
import { devicesFor } from './command-line.js';
import { COMMANDS, runLine, type ConsoleContext } from './commands.js';
import { describeLevel } from './wording.js';

const HISTORY_FILE = join(homedir(), '.beamrig_history');
const HISTORY_LINES = 500;
const CLEAR_LINE = '\r\x1b[K';

export function complete(rig: OpenRig, line: string): [string[], string] {
  const [name, ...rest] = line.trimStart().split(/\s+/);
  const typed = rest.at(-1) ?? name;
  const { roles, keys = [] } = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : {};
  const devices = rest.length === 1 ? devicesFor(rig, roles).map((device) => `${device.name} `) : [];
  const words =
    rest.length === 0 || name === 'help'
      ? Object.keys(COMMANDS).map((command) => `${command} `)
      : [...devices, ...keys.map((key) => (['tone', 'log'].includes(key) ? key : `${key}=`))];
  return [words.filter((word) => word.startsWith(typed)), typed];
}

/** Resolves when the user quits, or the rig is closed from elsewhere. */
export async function prompt({ rig, watch }: ConsoleContext, output: NodeJS.WriteStream): Promise<void> {
  const earlier = await readFile(HISTORY_FILE, 'utf8').catch(() => '');
  const terminal = createInterface({
    input: process.stdin,
    output,
    prompt: 'beamrig> ',
    completer: (line: string) => complete(rig, line),
    history: earlier.split('\n').filter(Boolean).reverse(),
    historySize: HISTORY_LINES,
    removeHistoryDuplicates: true,
  });
  let [isBusy, isWatching, isOpen] = [false, false, true];
  /** Counts of lines. Those that were typed or pasted ahead of a Ctrl-C must not undo it. */
  let [typed, taken, cancelled] = [0, 0, 0];
  let saving = Promise.resolve();
  const context: ConsoleContext = {
    rig,
    watch,
    showLive(level) {
      isWatching = true;
      output.write(CLEAR_LINE + printable(describeLevel(level)));
    },
  };
  const complain = (error: unknown): void => console.error(`error: ${printable(messageOf(error))}`);

  terminal.on('history', (lines) => {
    const text = `${lines.toReversed().join('\n')}\n`;
    saving = saving.then(() => writeFile(HISTORY_FILE, text, { mode: 0o600 })).catch(() => undefined);
  });
  terminal.on('line', () => {
    typed++;
    if (isWatching) watch.stop();
  });
  terminal.on('close', () => {
    isOpen = false;
    watch.stop();
  });
  // Ctrl-C ends a watch, and otherwise is the emergency stop.
  terminal.on('SIGINT', () => {
    cancelled = typed;
    if (isWatching) return watch.stop();
    terminal.write('', { ctrl: true, name: 'e' });
    terminal.write('', { ctrl: true, name: 'u' });
    runLine('safe', context)
      .then((answer) => output.write(`\n${answer?.text} Ctrl-D leaves.\n`), complain)
      .finally(() => isOpen && !isBusy && terminal.prompt())
      .catch(complain);
  });
  // Suspended, it would leave the sources on with nothing to stop them.
  terminal.on('SIGTSTP', () => {
    output.write('\nThe console holds the rig, so it cannot be suspended. Ctrl-D leaves.\n');
    if (!isBusy) terminal.prompt(true);
  });
  void Promise.allSettled([rig.closed]).then(() => terminal.close());

  terminal.prompt();
  for await (const line of terminal) {
    if (++taken <= cancelled) continue;
    isBusy = true;
    const answer = await runLine(line, context).catch(complain);
    if (answer?.command === 'quit') break;
    if (answer?.text) output.write(`${CLEAR_LINE}${answer.text}\n`);
    [isBusy, isWatching] = [false, false];
    if (isOpen) terminal.prompt();
  }
  terminal.close();
  await saving;
}
