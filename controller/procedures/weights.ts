/** The toolkit's `stateFor`. A plugin's weights may have any shape, and ask for what no shifter can do. */
import {
  isNumericArray,
  range,
  reshape,
  sizeOf,
  valueAt,
  type ComplexArray,
  type ComplexMatrix,
} from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { InputError, type Warn } from '../../core/errors.js';
import { elementCount } from '../../core/antennas/geometry.js';
import { powerToDb } from '../../core/portable-math.js';
import {
  attenuationRangeDb,
  shiftersOf,
  stateFor,
  type BeamformerSpec,
  type BeamformerState,
} from '../../drivers/roles/beamformer.js';
import type { Change } from '../../drivers/roles/roles.js';

const TOLERANCE_DB = 1;

/** By a state's phase codes. `stateFor` is called where no campaign listens, so a warning waits until the state is set. */
const pendingWarnings = new WeakMap<readonly number[], string>();

/**
 * The codes nearest to the wanted weights. A run that applies them warns of any weight that cannot be made.
 *
 * @param weights chains × elements: what each signal is to be multiplied by, so a beam takes its steering vector's conjugate
 */
export function checkedStateFor(spec: BeamformerSpec, weights: ComplexArray): BeamformerState {
  const rows = asRows(spec, weights);
  const state = stateFor(spec, rows);
  const warning = describeUnreachable(spec, rows);
  if (warning) pendingWarnings.set(state.phaseCodes, warning);
  return state;
}

export function warnOfWeights({ device, state }: Change, warn: Warn): void {
  const warning = 'phaseCodes' in state && pendingWarnings.get(state.phaseCodes);
  if (warning) warn(`WEIGHT_OUT_OF_RANGE:${device}`, `"${device}" ${warning}`);
}

function asRows({ chains, geometry }: BeamformerSpec, weights: ComplexArray): ComplexMatrix {
  const elements = elementCount(geometry);
  if (isNumericArray(weights) && weights.kind === 'complex' && weights.data.every(Number.isFinite)) {
    const { shape } = weights;
    const isOneRow = sizeOf(shape) === elements;
    if (isOneRow || shape[1] === elements) return reshape(weights, [isOneRow ? 1 : shape[0], elements]);
  }
  throw new InputError({
    code: 'BAD_WEIGHTS',
    problem: `stateFor needs a complex array of finite weights, of shape [${chains}, ${elements}]: chains by elements.`,
    cure: 'For beams, give adjoint(steeringMatrix(elements, spacing, anglesDeg)), with one angle for each chain.',
  });
}

function describeUnreachable(spec: BeamformerSpec, weights: ComplexMatrix): string | undefined {
  const [rows, elements] = weights.shape;
  const wanted = shiftersOf(spec).map(({ chain, element }) => {
    return { chain, element, power: chain < rows ? powerOf(valueAt(weights, chain * elements + element)) : 0 };
  });
  const strongest = range(spec.chains).fill(0);
  for (const { chain, power } of wanted) strongest[chain] = Math.max(strongest[chain], power);
  const rangeDb = attenuationRangeDb(spec);
  const belowDb = ({ chain, power }: (typeof wanted)[number]): number =>
    power === 0 ? Infinity : powerToDb(strongest[chain] / power);
  const unreachable = wanted.filter((weight) => belowDb(weight) > rangeDb + TOLERANCE_DB);
  if (unreachable.length === 0) return undefined;

  const [first] = unreachable;
  const size = first.power === 0 ? 'zero' : `${belowDb(first).toFixed(1)} dB below the chain's strongest`;
  const limit = rangeDb === 0 ? 'it has no attenuators' : `its attenuators reach only ${rangeDb} dB`;
  return (
    `cannot make ${unreachable.length} of ${wanted.length} weights given to stateFor, so those elements are stronger than asked. ` +
    `That of element ${first.element} in chain ${first.chain} is ${size}, and ${limit}.`
  );
}
