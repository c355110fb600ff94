/** The programs that a plan's procedure starts. */
import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { splitCommand } from '../../../core/command-line.js';
import { InputError } from '../../../core/errors.js';
import { fieldOf } from '../../../core/json.js';
import type { Program } from '../../procedures/procedure.js';
import { YamlFile } from '../../rig/yaml-file.js';
import type { Plan } from './plan.js';

/** Given one file and nothing else, these run that file. */
const PLAIN_INTERPRETER = /^(python[\d.]*|py|node)(\.exe)?$/i;

function programsOf({ procedure, points }: Plan): Program[] {
  return [...new Set(points.map(({ setup }) => setup))].flatMap((setup) => procedure.programOf?.(setup) ?? []);
}

/** Each file once, with its hash. */
export function scriptsOf(plan: Plan): Program['files'] {
  const files = programsOf(plan).flatMap((program) => program.files);
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

/**
 * A log may come from anywhere, and a command can do harm though the file that it names is unchanged. So a logged
 * command must do no more than run one of the hashed scripts, or else stand in the experiment's file too.
 */
export async function requireVouchedCommands(plan: Plan, hashed: Program['files']): Promise<void> {
  const runsOnlyScript = ({ command: [interpreter, script, ...more], folder }: Program): boolean =>
    PLAIN_INTERPRETER.test(basename(interpreter)) &&
    more.length === 0 &&
    hashed.some(({ path }) => !script?.startsWith('-') && path === resolve(folder, script ?? ''));
  const doubtful = programsOf(plan).filter((program) => !runsOnlyScript(program));
  if (doubtful.length === 0) return;
  const { path } = plan.sources.experiment;
  const written = await YamlFile.read(path, 'experiment').then(commandsIn, () => []);
  const stranger = doubtful.find(({ command }) => !written.some((each) => isDeepStrictEqual(each, command)));
  if (!stranger) return;
  throw new InputError({
    code: 'NOT_RESUMABLE',
    problem: `The campaign starts ${JSON.stringify(stranger.command)}, and ${path} does not say so. No program is started from a log.`,
    cure: 'If you trust that command, write it in that file as settings.command, or as settings.policy.command for a track.',
  });
}

function commandsIn({ value }: YamlFile): unknown[] {
  const { sweep } = value;
  const swept = Array.isArray(sweep)
    ? sweep.map((point) => fieldOf(point, 'settings.command'))
    : [fieldOf(sweep, 'settings.command')].flat();
  const commands = [fieldOf(value, 'settings', 'command'), fieldOf(value, 'settings', 'policy', 'command'), ...swept];
  return commands.map((command) => (typeof command === 'string' ? splitCommand(command) : command));
}
