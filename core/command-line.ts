import { InputError } from './errors.js';

/** Splits at spaces outside quotes. No shell sees the line, so nothing else in it has a meaning. */
export function splitCommand(command: string): string[] {
  const word = /(?:[^\s"']|"[^"]*"|'[^']*')+/g;
  const words = command.match(word) ?? [];
  if (words.length > 0 && command.replace(word, '').trim() === '') {
    return words.map((text) => text.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  }
  const problem = `The command ${words.length > 0 ? 'has a quote that is never closed' : 'is empty'}.`;
  throw new InputError({ code: 'BAD_COMMAND', problem, cure: 'Write it like "python3 mine.py".' });
}
