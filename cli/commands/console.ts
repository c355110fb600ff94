import type { Command } from 'commander';
import { LevelWatch } from '../../controller/open-rig/level-watch.js';
import { openRig, type OpenRig } from '../../controller/open-rig/open-rig.js';
import { prompt } from '../console/prompt.js';
import { runScript, type ScriptAnswer } from '../console/script.js';
import { waitOption } from '../executing.js';
import { logOption, repeated, wholeNumber, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { pluginOption, type PluginOptions } from '../plugin-option.js';
import { setOption, type SetOptions } from '../set-option.js';
import { stopSignal } from '../signals.js';

interface Options extends LogOptions, SetOptions, PluginOptions {
  readonly twin?: boolean;
  readonly wait?: boolean;
  readonly name: string;
  readonly seed?: number;
  readonly tag?: readonly string[];
  readonly note?: readonly string[];
}

export function define(command: Command): void {
  command
    .argument('<rig>', 'the rig file')
    .option('--twin', 'simulate every device, whatever links the rig gives')
    .option('--name <name>', 'of its campaign in the log', 'console')
    .option('--seed <n>', "fixes the twin's paths and noise", wholeNumber(0))
    .addOption(setOption('any key of the rig, such as scene.snrDb=10'))
    .addOption(pluginOption())
    .option('--tag <tag>', 'a word to find the campaign by; may be repeated', repeated)
    .option('--note <text>', 'a note to keep with it', repeated)
    .addOption(waitOption())
    .addOption(logOption())
    .addHelpText('after', '\nType "help" at the prompt, or give the commands on standard input.')
    .action(runConsole);
}

async function runConsole(path: string, options: Options): Promise<void> {
  const { db, name, seed, set, twin, wait, plugin: plugins, tag: tags, note: notes } = options;
  const choices = { db, name, seed, set, twin, wait, plugins, tags, notes };
  const rig = await openRig(path, { ...choices, signal: stopSignal(), onWarning: printWarning });
  const answers: Omit<ScriptAnswer, 'text'>[] = [];
  try {
    await takeCommands(rig, options, ({ text, ...answer }) => {
      if (options.json) answers.push(answer);
      else if (text) console.log(text);
    });
  } catch (error) {
    // A stop has closed the rig already, and the command that it cut short is no further error.
    if ((await rig.close(error)).status === 'failed') throw error;
  }
  const summary = await rig.close();
  const { campaign, captures, status, rescuedTo = db } = summary;
  print(options, { ...summary, answers }, () => `Campaign ${campaign} in ${rescuedTo} has ${captures} readings.`);
  if (status !== 'done') process.exitCode = 1;
}

async function takeCommands(rig: OpenRig, { json }: Options, onAnswer: (answer: ScriptAnswer) => void): Promise<void> {
  const context = { rig, watch: new LevelWatch() };
  if (!process.stdin.isTTY) return void (await runScript(context, onAnswer));
  console.error('Type "help" for the commands. Ctrl-C makes the rig safe, and Ctrl-D leaves.');
  await prompt(context, json ? process.stderr : process.stdout);
}
