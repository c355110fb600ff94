/** A user's script: which files it is, and its process. */
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFile, stat } from 'node:fs/promises';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import { z } from 'zod';
import { splitCommand } from '../../../core/command-line.js';
import { BeamrigError, codeOf, InputError, type KeyPath } from '../../../core/errors.js';
import { sha256Hex } from '../../../core/hash.js';
import { packageFolder } from '../../../core/package.js';
import { badSetting, oneOrMore, section } from '../../../core/validation.js';
import type { Program } from '../procedure.js';

/** How long a script gets to end by itself once it is no longer wanted. */
const EXIT_LIMIT_MS = 500;
const STANDARD_ERROR = 2;

export const scriptSettings = z.strictObject({
  command: z
    .union([z.array(z.string()).min(1), z.string()])
    .describe("Its words, such as [python3, mine.py]. It starts in the experiment's folder"),
  parameters: section(z.record(z.string(), z.unknown())).default({}).describe('Any values that the script is given'),
  files: oneOrMore(z.string()).default([]).describe('Further files to hash, such as modules that it imports'),
});

const isFile = (path: string): Promise<boolean> =>
  stat(path).then(
    (found) => found.isFile(),
    () => false,
  );

/** Hashes the further files, and those that the command names, apart from an interpreter given by its full path. */
export async function findScript(
  { command: written, files: further }: Pick<z.output<typeof scriptSettings>, 'command' | 'files'>,
  folder: string,
  path: KeyPath,
): Promise<Program> {
  const command = typeof written === 'string' ? splitCommand(written) : written;
  const paths = new Set<string>();
  for (const [index, file] of further.entries()) {
    if (await isFile(resolve(folder, file))) paths.add(resolve(folder, file));
    else throw badSetting([...path, 'files', index], `is "${file}", which is no file in ${folder}.`, 'Correct it.');
  }
  const [first, ...rest] = command;
  for (const word of isAbsolute(first) && rest.length > 0 ? rest : command) {
    if (await isFile(resolve(folder, word))) paths.add(resolve(folder, word));
  }
  if (paths.size === 0) {
    const cure = `Write it like [python3, mine.py]. If no word of it is the script, name that in ${path.join('.')}.files.`;
    throw badSetting([...path, 'command'], `names no file in ${folder}.`, cure);
  }
  const files = [...paths].map(async (path) => ({ path, sha256: sha256Hex(await readFile(path)) }));
  return { command, folder, files: await Promise.all(files) };
}

/** Each run reads the script anew, so an edit would make two experiments of one campaign. */
export async function requireUnchanged(files: Program['files']): Promise<void> {
  for (const { path, sha256 } of files) {
    const source = await readFile(path).catch(() => undefined);
    if (source && sha256Hex(source) === sha256) continue;
    const problem = `The script ${path} ${source ? 'has changed' : 'has gone'} since the campaign began.`;
    throw new InputError({ code: 'CAMPAIGN_CHANGED', problem, cure: 'Restore it. Or start anew with "beamrig run".' });
  }
}

export interface Script {
  /** Resolves at its end, with the reason if it failed. */
  readonly exited: Promise<string | undefined>;
  /** Resolves once it has ended, by force if need be. */
  stop(): Promise<void>;
}

/** Whatever it prints goes to standard error, since standard output is for our own answer. */
export async function startScript({ command, folder }: Program, variables: Record<string, string>): Promise<Script> {
  const [program, ...args] = command;
  // So that the script has the Python package of this release, also on a cluster's node, with nothing installed.
  const PYTHONPATH = [process.env.PYTHONPATH, join(packageFolder, 'python')].filter(Boolean).join(delimiter);
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...process.env, PYTHONPATH, ...variables },
    stdio: ['ignore', STANDARD_ERROR, STANDARD_ERROR],
    // In a process group of its own it misses Ctrl-C, so that its run counts as interrupted and not as failed.
    detached: process.platform !== 'win32',
  });
  await once(child, 'spawn').catch((cause: unknown) => {
    const problem = `The program "${program}" cannot be started (${codeOf(cause)}).`;
    const cure = 'Check settings.command and your PATH. Name a script after its interpreter: [python3, mine.py].';
    throw new BeamrigError({ code: 'BAD_COMMAND', problem, cure, cause });
  });
  const exited = once(child, 'exit').then(([status, signal]) =>
    status === 0 ? undefined : `ended with ${(signal as string | null) ?? `status ${status as number}`}`,
  );
  return {
    exited,
    async stop() {
      const timer = setTimeout(() => kill(child), EXIT_LIMIT_MS);
      await exited;
      clearTimeout(timer);
    },
  };
}

/** With its process group, since the command may be only a launcher, such as a shell. */
function kill(child: ChildProcess): void {
  try {
    process.kill(-Number(child.pid), 'SIGKILL');
  } catch {
    child.kill('SIGKILL'); // Windows has no groups
  }
}
