import { z } from 'zod';
import { RESERVED_NAME, RESERVED_NAME_CURE } from '../../core/names.js';
import { namedBy, oneOrMore } from '../../core/validation.js';

/** An estimator as an experiment names it, under `estimators` or a procedure's `steerBy`. */
export interface EstimatorEntry {
  readonly use: string;
  readonly label: string;
  /** Which of the procedure's datasets it gets, where the default is not the one. */
  readonly data?: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

export const labelSchema = z
  .string()
  .regex(/^[^.:]+$/, 'A label is not empty, and has no "." or ":".')
  .refine((text) => text !== RESERVED_NAME, RESERVED_NAME_CURE)
  .refine((text) => text !== 'measured', 'That label is taken by the metrics that need no estimator.');

export const estimatorKeys = z.looseObject({
  use: z.string(),
  label: labelSchema.optional(),
  data: z.string().optional(),
});

const entry = namedBy('use', estimatorKeys).transform(({ use, label = use, data, ...settings }): EstimatorEntry => ({
  use,
  label,
  data,
  settings,
}));

export const estimatorListSchema = oneOrMore(entry).superRefine((entries, context) => {
  const repeat = entries.findIndex(({ label }, index) =>
    entries.slice(0, index).some((other) => other.label === label),
  );
  if (repeat < 0) return;
  const { use, label } = entries[repeat];
  context.addIssue({
    code: 'custom',
    path: [repeat],
    input: label,
    message: `That label is in use: write { use: ${use}, label: another }.`,
  });
});
