/** What a plugin needs to write a part of its own. The library exports it too. */
export { z } from 'zod';
export {
  complexArray,
  realArray,
  reshape,
  slice,
  slices,
  stack,
  tabulate,
  valueAt,
  type ComplexArray,
  type ComplexMatrix,
  type ComplexVector,
  type NamedArrays,
  type NumericArray,
  type RealArray,
  type Shape,
} from '../../core/arrays.js';
export type { Complex } from '../../core/complex.js';
export { addScaled, conjugate, energy, innerProduct, scale, subtract } from '../../core/elementwise.js';
export { BeamrigError, InputError, type Warn, type Warning } from '../../core/errors.js';
export { fft, inverseFft } from '../../core/signal/fft.js';
export { steeringMatrix } from '../../core/antennas/geometry.js';
export { hermitianEigen } from '../../core/linalg/hermitian-eigen.js';
export { adjoint, multiply } from '../../core/linalg/matrix.js';
export { leastSquares } from '../../core/linalg/qr.js';
export { Random } from '../../core/signal/random.js';
export { decodeSamples } from '../../core/samples.js';
export { Dialogue } from '../../drivers/dialogue/dialogue.js';
export { BadReply, Wire } from '../../drivers/dialogue/wire.js';
export type { Contact } from '../../drivers/contact.js';
export { defineDriver, type Connection, type Device, type Driver } from '../../drivers/driver.js';
export { nowS, powerReading } from '../../drivers/readings.js';
export type { TimedSamples } from '../../drivers/roles/receiver.js';
export {
  change,
  type Bound,
  type Change,
  type Roles,
  type RoleSpecs,
  type RoleStates,
} from '../../drivers/roles/roles.js';
export { defineEstimator, runEstimator, type Estimator, type Outcome } from '../../estimators/estimator.js';
export { defineEmulator, type EmulatorDefinition, type SimulatedDevice } from '../../twin/devices/simulated-device.js';
export { lineByLine } from '../../twin/devices/text.js';
export { defineScene, type SceneDraw, type SceneKind } from '../../twin/scene/scene.js';
export { defineMetric, type Metric, type Score } from '../metrics/metric.js';
export { checkedStateFor as stateFor } from '../procedures/weights.js';
export { appliedCombiners, inputSignals, tagged } from '../procedures/captures.js';
export {
  defineProcedure,
  type Capture,
  type Dataset,
  type Preparation,
  type Procedure,
  type Run,
} from '../procedures/procedure.js';
export {
  definePolicy,
  type BeamAim,
  type BeamReading,
  type Policy,
  type TrackedLink,
} from '../procedures/tracking/policy.js';
