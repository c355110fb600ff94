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
  type RealArray,
} from '../core/arrays.js';
export type { Complex } from '../core/complex.js';
export { addScaled, conjugate, energy, innerProduct, scale, subtract } from '../core/elementwise.js';
export { BeamrigError, InputError, type Warning } from '../core/errors.js';
export { fft, inverseFft } from '../core/fft.js';
export { hermitianEigen } from '../core/hermitian-eigen.js';
export { adjoint, multiply } from '../core/matrix.js';
export { leastSquares } from '../core/qr.js';
export { decodeSamples } from '../core/samples.js';
export { Dialogue } from '../drivers/dialogue/dialogue.js';
export { BadReply } from '../drivers/dialogue/wire.js';
export { defineDriver, type Driver } from '../drivers/driver.js';
export { nowS, powerReading } from '../drivers/readings.js';
export { stateFor } from '../drivers/roles/beamformer.js';
export { change } from '../drivers/roles/roles.js';
export { defineEstimator, runEstimator, type Estimator, type Outcome } from '../estimators/estimator.js';
export { lineByLine } from '../twin/devices/text.js';
export { defineScene, type SceneKind } from '../twin/scene/scene.js';
export { defineMetric, type Metric } from './metrics/metric.js';
export { appliedCombiners, inputSignals, tagged } from './procedures/captures.js';
export { defineProcedure, type Capture, type Procedure, type Run } from './procedures/procedure.js';
