import type { InputError } from '../core/errors.js';
import type { Contents } from './contents.js';
import { parsePlainNumber } from './number-text.js';
import { quote, readText } from './text.js';

/** Steps through a text file whose layout is fixed, past blank lines and comments. Its refusals name the line. */
export class NumberLines {
  private readonly lines: readonly string[];
  private next = 0;
  /** Of the line last taken, from 1. */
  private line = 0;

  constructor(
    bytes: Buffer,
    private readonly file: Contents,
    private readonly cure: string,
  ) {
    this.lines = readText(bytes, file).split('\n');
  }

  /** The next line, which stays the next. */
  peek(): string | undefined {
    while (this.next < this.lines.length && /^\s*(#|$)/.test(this.lines[this.next])) this.next++;
    return this.lines.at(this.next)?.trim();
  }

  /** @param what the line should hold, such as `the number of receivers` */
  text(what: string): string {
    const text = this.peek();
    if (text === undefined) throw this.file.damaged(`it ends after line ${this.line}, before ${what}`);
    this.line = ++this.next;
    return text;
  }

  /** A line of finite numbers, as many as one of `counts`. */
  numbers(what: string, ...counts: number[]): number[] {
    const text = this.text(what);
    const fields = text.split(/[\s,;]+/).filter((field) => field !== '');
    const numbers = fields.map((field) => parsePlainNumber(field) ?? NaN);
    if (counts.includes(numbers.length) && numbers.every(Number.isFinite)) return numbers;
    const count = counts[0] > 1 ? ` (${counts.join(' or ')} numbers)` : '';
    throw this.refusal(`should hold ${what}${count}, but is ${quote(text)}.`);
  }

  /** A value of the line last taken, which must be a whole number. */
  count(value: number, what: string, least = 0): number {
    if (Number.isInteger(value) && value >= least) return value;
    throw this.refusal(`gives ${value} as ${what}.`);
  }

  /** @param what should have been the last thing in the file */
  requireEnd(what: string): void {
    if (this.peek() !== undefined) throw this.refusal(`goes on after ${what}: ${quote(this.text(''))}.`);
  }

  /** Of the line last taken. */
  refusal(problem: string, cure = this.cure): InputError {
    return this.file.refusalAt(this.line, problem, cure);
  }
}
