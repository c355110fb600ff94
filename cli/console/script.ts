import { createInterface } from 'node:readline';
import { BeamrigError, InputError } from '../../core/errors.js';
import { runLine, type Answer, type ConsoleContext } from './commands.js';

export interface ScriptAnswer extends Answer {
  readonly line: number;
  readonly command: string;
}

/** Runs the lines of standard input as they come, and stops at the first that fails. True if it ended with `quit`. */
export async function runScript(context: ConsoleContext, onAnswer: (answer: ScriptAnswer) => void): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
  void Promise.allSettled([context.rig.closed]).then(() => lines.close());
  let line = 0;
  try {
    for await (const text of lines) {
      line++;
      const answer = await runLine(text, context);
      if (answer?.command === 'quit') return true;
      if (answer) onAnswer({ line, ...answer });
    }
    return false;
  } catch (error) {
    if (!(error instanceof BeamrigError)) throw error;
    const Kind = error instanceof InputError ? InputError : BeamrigError;
    throw new Kind({ ...error, problem: `Line ${line}: ${error.problem}` });
  } finally {
    process.stdin.destroy();
  }
}
