import { realArray } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { asNumericArray, fromJsonText, toJsonText } from '../../core/json.js';
import { suggestName } from '../../core/names.js';
import { arrayOutput, claimName, jsonOutput, type Output } from '../../formats/writers/output.js';
import type { Snapshot } from '../snapshot.js';

/** One estimator's result in one run, with each field under its own name. What is not numeric is JSON. */
export function resultOutputs(snapshot: Snapshot, label: string): Output[] {
  const refusal = (problem: string, cure: string): InputError => new InputError({ code: 'BAD_EXPORT', problem, cure });
  const runs = [...snapshot.rows<{ id: number }>("SELECT id FROM runs WHERE campaign_id = ? AND status = 'done'")];
  if (runs.length !== 1) {
    const cure = runs.length > 1 ? `Choose one with --run, such as --run ${runs[0].id}.` : 'Let a run finish.';
    throw refusal(`A result is that of one run, and ${runs.length} are done.`, cure);
  }
  const results = snapshot.results(runs[0].id);
  const found = results.find(({ estimator }) => estimator === label);
  if (!found) {
    const labels = results.map(({ estimator }) => estimator);
    const cure =
      labels.length > 0 ? suggestName(label, labels) : 'Its estimators failed, or the experiment has "keep: metrics".';
    throw refusal(`Run ${runs[0].id} has no result of "${label}".`, cure);
  }
  const taken = new Set<string>();
  return Object.entries(fromJsonText(found.result) as object).flatMap(([field, value]: [string, unknown]) => {
    if (Array.isArray(value) && value.length === 0) return [];
    const array = typeof value === 'number' ? realArray([], Float64Array.of(value)) : asNumericArray(value);
    const name = claimName(field, taken);
    return array ? arrayOutput(name, array) : jsonOutput(name, toJsonText(value));
  });
}
