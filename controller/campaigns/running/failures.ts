import { codeOf, messageOf, type Warn } from '../../../core/errors.js';
import type { Experiment } from '../planning/experiment.js';
import { Interrupted } from '../../../core/checkpoint.js';

/** No later run would fare better. */
const FATAL_CODES = ['LOG_WRITE_FAILED', 'DEVICE_BUSY', 'DEVICE_MISMATCH', 'DEVICE_CHANGED'];
const MAX_FAILURES_IN_A_ROW = 10;

/** Decides whether a campaign goes on after a run has failed, on whichever thread. */
export class Failures {
  /** The runs that were passed over. */
  count = 0;
  private inARow = 0;

  constructor(
    private readonly onFailure: Experiment['onFailure'],
    private readonly fault: Warn,
  ) {}

  noteSuccess(): void {
    this.inARow = 0;
  }

  /** Throws the error again if it ends the campaign. */
  passOver(error: unknown): void {
    const isFatal = error instanceof Interrupted || FATAL_CODES.includes(codeOf(error) ?? '');
    if (isFatal || this.onFailure === 'stop' || ++this.inARow >= MAX_FAILURES_IN_A_ROW) throw error;
    this.count++;
    this.fault(codeOf(error) ?? 'UNEXPECTED', `A run failed, and the campaign goes on: ${messageOf(error)}`);
  }
}
