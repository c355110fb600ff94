/**
 * A closed loop calls ISSAC twice with one sweep: for the angles to aim at, and again once the pilots are in. The
 * angles are most of the work, so the first call hands them over to the second.
 */
import { copy, type ComplexCube } from '../../core/arrays.js';
import type { Warn, Warning } from '../../core/errors.js';
import { areEqual, codebookKey } from './codebook.js';

/** All that the angles depend on. */
export interface Question {
  readonly combiners: ComplexCube;
  readonly sweep: ComplexCube;
  readonly settings: object;
}

interface Answer<Stage> {
  readonly key: string;
  readonly sweep: ComplexCube;
  readonly stage: Stage;
  readonly warnings: readonly Warning[];
}

/** A run may aim by several estimators before it scores any. */
const ANSWERS_KEPT = 4;

const keyOf = ({ combiners, settings }: Question): string => `${codebookKey(combiners)} ${JSON.stringify(settings)}`;

export class Handover<Stage> {
  private readonly answers: Answer<Stage>[] = [];

  /** Works the stage out, and keeps it with its warnings. */
  leave(question: Question, warn: Warn, compute: (warn: Warn) => Stage): Stage {
    const warnings: Warning[] = [];
    const stage = compute((code, message) => {
      warnings.push({ code, message });
      warn(code, message);
    });
    this.answers.unshift({ key: keyOf(question), sweep: copy(question.sweep), stage, warnings });
    this.answers.splice(ANSWERS_KEPT);
    return stage;
  }

  /** The stage that was left for the same question, if any. It is given only once. */
  take(question: Question, warn: Warn): Stage | undefined {
    if (this.answers.length === 0) return undefined;
    const key = keyOf(question);
    const index = this.answers.findIndex((answer) => answer.key === key && areEqual(answer.sweep, question.sweep));
    if (index < 0) return undefined;
    const [{ stage, warnings }] = this.answers.splice(index, 1);
    for (const { code, message } of warnings) warn(code, message);
    return stage;
  }
}
