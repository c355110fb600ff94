/** Runs a user's own estimator, in any language, as a program that reads one file and writes another. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BeamrigError, codeOf, InputError } from '../../../core/errors.js';
import { readArrays, type ArrayFile } from '../../../formats/read.js';
import { writeChunks } from '../../../formats/writers/file.js';
import { writeQuestions, type ArrayFormat, type Question } from './inputs.js';

const PLACEHOLDER = /\{(inputs|answers)\}/g;
const STANDARD_ERROR = 2;

/** Starts the program once for all the questions, and gives the arrays that it answered with. */
export async function askProgram(
  words: readonly string[],
  questions: readonly Question[],
  format: ArrayFormat,
  signal?: AbortSignal,
): Promise<ArrayFile> {
  const folder = await mkdtemp(join(tmpdir(), 'beamrig-estimator-'));
  try {
    const pathOf = (name: string): string => join(folder, `${name}.${format}`);
    await writeChunks(pathOf('inputs'), writeQuestions(questions, format), signal);
    const placed = words.some((word) => word.match(PLACEHOLDER)) ? words : [...words, '{inputs}', '{answers}'];
    await runToEnd(
      placed.map((word) => word.replace(PLACEHOLDER, (_, name: string) => pathOf(name))),
      signal,
    );
    if (existsSync(pathOf('answers'))) return await readArrays(pathOf('answers'));
    throw failure(
      `${words[0]} wrote no answers.`,
      `It must save them as .${format}, at the second path that it is given.`,
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function failure(problem: string, cure: string): BeamrigError {
  return new BeamrigError({ code: 'PROGRAM_FAILED', problem, cure: `${cure} Nothing was saved.` });
}

/** Whatever it prints goes to standard error, since standard output is for our own answer. */
async function runToEnd([program, ...args]: readonly string[], signal?: AbortSignal): Promise<void> {
  const child = spawn(program, args, { stdio: ['ignore', STANDARD_ERROR, STANDARD_ERROR], signal });
  const ending = await once(child, 'close').catch((cause: unknown) => {
    if (signal?.aborted) throw cause;
    const problem = `The program "${program}" cannot be started (${codeOf(cause)}).`;
    const cure = 'Check its name and your PATH. Name a script after its interpreter, as in "python3 mine.py".';
    throw new InputError({ code: 'BAD_COMMAND', problem, cure });
  });
  const [status, killedBy] = ending as [number | null, string | null];
  if (status === 0) return;
  throw failure(`${program} ended with ${killedBy ?? `status ${status}`}.`, 'See what it printed above.');
}
