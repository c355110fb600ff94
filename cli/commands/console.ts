import type { Command } from 'commander';
import { LevelWatch } from '../../controller/open-rig/level-watch.js';
import { openRig, type OpenRig } from '../../controller/open-rig/open-rig.js';
import { rigNamesPlugins } from '../../controller/rig/parts.js';
import { addAddressOptions, type AddressOptions } from '../address-options.js';
import { prompt } from '../console/prompt.js';
import { runScript, type ScriptAnswer } from '../console/script.js';
import { waitOption } from '../executing.js';
import { logOption, repeated, wholeNumber, type LogOptions } from '../options.js';
import { print, printWarning } from '../output.js';
import { pluginOption, type PluginOptions } from '../plugin-option.js';
import { setOption, type SetOptions } from '../set-option.js';
import { supervised, type Control } from '../supervisor.js';

interface Options extends LogOptions, SetOptions, PluginOptions, AddressOptions {
  readonly serve?: boolean;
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
    .option('--serve', 'also offer the controls on a web page, with the dashboard');
  addAddressOptions(command)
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
    .action(async (path: string, options: Options) => {
      const hasPlugins = options.plugin !== undefined || (await rigNamesPlugins(path));
      await supervised({ hasPlugins, isInteractive: true }, (control) => runConsole(path, options, control));
    });
}

async function runConsole(path: string, options: Options, control: Control): Promise<void> {
  const { db, name, seed, set, twin, wait, plugin: plugins, tag: tags, note: notes } = options;
  const choices = { db, name, seed, set, twin, wait, plugins, tags, notes };
  const rig = await openRig(path, { ...choices, ...control, onWarning: printWarning });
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
  if (!(options.serve && options.json))
    print(options, { ...summary, answers }, () => `Campaign ${campaign} in ${rescuedTo} has ${captures} readings.`);
  if (status !== 'done') process.exitCode = 1;
}

async function takeCommands(rig: OpenRig, options: Options, onAnswer: (answer: ScriptAnswer) => void): Promise<void> {
  const context = { rig, watch: new LevelWatch(rig) };
  const page = options.serve ? await (await import('../console/page.js')).serveBenchPage(context, options) : undefined;
  if (page) print(options, { url: page.url, campaign: rig.campaign }, () => `The bench is at ${page.url}`);
  try {
    if (process.stdin.isTTY) {
      console.error('Type "help" for the commands. Ctrl-C makes the rig safe, and Ctrl-D leaves.');
      await prompt(context, options.json ? process.stderr : process.stdout);
    } else if (!(await runScript(context, onAnswer)) && page) {
      page.expectVisit();
      await rig.closed;
    }
  } finally {
    context.watch.stop();
    await page?.close();
  }
}
