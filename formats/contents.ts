import { InputError, type Warning } from '../core/errors.js';
import { listNames } from '../core/names.js';
import type { ArrayFile, StoredArray, Table } from './array-file.js';
import type { FormatSettings } from './format-settings.js';
import { formatBytes, MAX_MEMBERS, MAX_UNPACKED_BYTES } from './limits.js';
import { clearNoValues } from './no-value.js';

/** Gathers what a reader finds in one file, holds it to the limits, and puts the file's name in its errors. */
export class Contents {
  tables?: Record<string, Table>;
  private readonly arrays = new Map<string, StoredArray>();
  private readonly passedOver: string[] = [];
  private readonly warnings: Warning[] = [];
  private members = 0;
  private reservedBytes = 0;

  constructor(
    readonly path: string,
    readonly settings: FormatSettings = {},
  ) {}

  add(name: string, array: StoredArray): void {
    this.countMember();
    if (this.arrays.has(name)) this.warn('NAME_REPEATED', `holds "${name}" more than once. The last one is used.`);
    clearNoValues(array.data, () => `"${name}"`, this);
    this.arrays.set(name, array);
  }

  /** @param kind what the member holds in place of numbers, such as `text` */
  passOver(name: string, kind: string): void {
    this.countMember();
    this.passedOver.push(`"${name}" (${kind})`);
  }

  /** Comes before any allocation whose size the file dictates. */
  reserve(bytes: number): void {
    this.reservedBytes += bytes;
    if (this.reservedBytes > MAX_UNPACKED_BYTES) {
      throw this.pastLimit(`unpacks to more than the limit of ${formatBytes(MAX_UNPACKED_BYTES)}.`);
    }
  }

  /** `message` continues a sentence that starts with the file's name. */
  warn(code: string, message: string): void {
    this.warnings.push({ code, message: `${this.path} ${message}` });
  }

  /** `problem` continues a sentence that starts with the file's name. */
  refusal(code: string, problem: string, cure: string): InputError {
    return new InputError({ code, problem: `${this.path} ${problem}`, cure });
  }

  /** Refuses a text file for one of its lines. `problem` continues a sentence that starts with the place. */
  refusalAt(line: number, problem: string, cure: string): InputError {
    return new InputError({ code: 'BAD_TEXT', problem: `${this.path}, line ${line}, ${problem}`, cure });
  }

  damaged(evidence: string): InputError {
    return this.refusal('FILE_DAMAGED', `is damaged or cut short: ${evidence}.`, 'Copy or save it again.');
  }

  pastLimit(problem: string): InputError {
    return this.refusal('FILE_PAST_LIMIT', problem, 'Save the part that you need in a file of its own.');
  }

  finish(): ArrayFile {
    if (this.passedOver.length > 0) {
      this.warn('MEMBERS_PASSED_OVER', `holds more than plain numbers. Passed over: ${listNames(this.passedOver)}.`);
    }
    const { tables, warnings } = this;
    return { arrays: Object.fromEntries(this.arrays), table: tables?.data, tables, warnings };
  }

  countMember(): void {
    if (++this.members > MAX_MEMBERS) throw this.pastLimit(`holds more than the limit of ${MAX_MEMBERS} arrays.`);
  }
}
