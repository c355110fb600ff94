import { formatShape, type NamedArrays, type NumericArray } from '../../../core/arrays.js';
import { conjugate } from '../../../core/elementwise.js';
import type { Warn } from '../../../core/errors.js';
import { transpose } from '../../../core/linalg/matrix.js';
import { listNames } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { InputSpecs } from '../../../estimators/inputs.js';
import type { ArrangingSettings } from './reading-settings.js';
import { completeSnapshots, joinVariables, reportDropped } from './snapshots.js';
import { chooseVariables, namesOf, type Variable } from './variables.js';

export interface ArrangedInputs {
  readonly inputs: NamedArrays;
  readonly droppedSnapshots: number;
}

/** An estimator's inputs, from a file's arrays and the reading settings. */
export function arrangeInputs(
  specs: InputSpecs,
  arrays: Readonly<Record<string, NumericArray>>,
  reading: ArrangingSettings,
  warn: Warn,
): ArrangedInputs {
  const [[main, { axes }]] = Object.entries(specs);
  const variables = Object.entries(arrays).map(([name, array]) => ({ name, array }));
  const chosen = chooseVariables(variables, specs, reading);
  const others = variables.filter(({ name }) => name !== main && Object.hasOwn(specs, name));
  const inputs = new Map(others.map(({ name, array }) => [name, array]));
  let droppedSnapshots = 0;

  if (chosen.length === 0) {
    refuseRearranging(reading, `the file has no "${main}"`);
  } else if (axes.length === 2 && ['elements', 'beams'].includes(axes[0])) {
    const all = joinVariables(chosen, reading, warn);
    // Columns that pair with another input's, as received pilots do with those sent, cannot be dropped alone.
    const paired = others.some(({ name }) => specs[name].axes.includes(axes[1]));
    const kept = paired ? all : completeSnapshots(all);
    inputs.set(main, kept);
    droppedSnapshots = reportDropped(main, all.shape[1], kept.shape[1], warn);
  } else {
    inputs.set(main, arrangeOtherLayout(main, axes, chosen, reading, warn));
  }

  // A model such as sweep = Wᴴ y or Y = h pᵀ still holds only if all of its terms are conjugated.
  for (const [name, array] of inputs) {
    if (reading.conjugate && array.kind === 'complex') inputs.set(name, conjugate(array));
  }
  return { inputs: Object.fromEntries(inputs), droppedSnapshots };
}

/** A main input that is not [elements, snapshots] is taken as it is, unless it is that matrix's transpose. */
function arrangeOtherLayout(
  main: string,
  axes: readonly string[],
  chosen: readonly Variable[],
  reading: ArrangingSettings,
  warn: Warn,
): NumericArray {
  const transposed = axes.length === 2 && axes[1] === 'elements';
  if (transposed && (reading.elementAxis ?? reading.join) !== undefined)
    return transpose(joinVariables(chosen, reading, warn));
  const layout = `the input "${main}" is ${formatShape(axes)}`;
  refuseRearranging(reading, layout);
  if (chosen.length === 1) return chosen[0].array;
  const problem = `matches several arrays (${listNames(namesOf(chosen))}), but ${layout}.`;
  throw badSetting(['variable'], problem, `Name one of them${transposed ? ', or set elementAxis to join them' : ''}.`);
}

function refuseRearranging({ elementAxis, join }: ArrangingSettings, reason: string): void {
  if (elementAxis === undefined && join !== 'elements') return;
  const cure = 'Leave it out, and save each input with its axes in the order that --help lists.';
  throw badSetting([elementAxis === undefined ? 'join' : 'elementAxis'], `does not apply, because ${reason}.`, cure);
}
