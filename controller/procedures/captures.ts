/** From captures to the arrays that estimators take. */
import {
  complexArray,
  formatShape,
  reshape,
  slice,
  toComplex,
  type ComplexCube,
  type ComplexMatrix,
} from '../../core/arrays.js';
import { dividedBy } from '../../core/complex.js';
import { scale } from '../../core/elementwise.js';
import { wavelengthM, type Geometry } from '../../core/antennas/geometry.js';
import { dbToAmplitude, dbToPower } from '../../core/portable-math.js';
import { decodeInto, decodeSamples, SAMPLE_TYPES } from '../../core/samples.js';
import { elementsByPort } from '../../drivers/roles/antennas.js';
import { combinersOf } from '../../drivers/roles/beamformer.js';
import type { Bound, RoleName, RoleStates } from '../../drivers/roles/roles.js';
import { peekState } from './capture-copy.js';
import type { Capture } from './procedure.js';

export function tagged(captures: readonly Capture[], tag: string): Capture[] {
  return captures.filter((capture) => capture.tag === tag);
}

/** The state that a device had acknowledged when a capture was made. */
export function stateAt<Name extends RoleName>(
  { state }: Pick<Capture, 'state'>,
  { device, role }: Pick<Bound<Name>, 'device' | 'role'>,
): RoleStates[Name] {
  const held = state[device]?.[role];
  if (!held) throw new RangeError(`the capture holds no state of the ${role} "${device}"`);
  return held;
}

/** As `stateAt`, for reading on the spot. */
function peekAt<Name extends RoleName>(capture: Capture, role: Pick<Bound<Name>, 'device' | 'role'>): RoleStates[Name] {
  return stateAt({ state: peekState(capture) }, role);
}

const receiverStateOf = (capture: Capture): RoleStates['receiver'] =>
  peekAt(capture, { device: capture.device, role: 'receiver' });

const inverseGainOf = (capture: Capture): number => dbToAmplitude(-receiverStateOf(capture).gainDb);

/** channels × samples, as fractions of the converter's full scale. */
export function fullScaleSignals(capture: Capture, factor = 1): ComplexMatrix {
  return reshape(toComplex(decodeSamples(capture, factor)), [capture.shape[0], capture.shape[1]]);
}

/** channels × samples, with the receiver's gain taken out, so that captures at different gains compare. */
export function inputSignals(capture: Capture): ComplexMatrix {
  return fullScaleSignals(capture, inverseGainOf(capture));
}

/** The power at the receiver's input that read 0 dBFS in a capture, if the rig calibrates it. */
export function fullScaleDbmAt(capture: Capture, receiver: Bound<'receiver'>): number | undefined {
  const { fullScaleDbm } = receiver.spec;
  return fullScaleDbm === undefined ? undefined : fullScaleDbm - stateAt(capture, receiver).gainDb;
}

/** elements × samples from a digital array, calibrated, and in element order however it is wired. */
export function elementSignals(capture: Capture, { spec }: Bound<'receiver'>): ComplexMatrix {
  const channels = inputSignals(capture);
  const elements = complexArray(channels.shape);
  const { gains } = spec;
  elementsByPort(spec).forEach((element, port) => {
    const [heard, gain] = [slice(channels, port), gains && { re: gains[2 * port], im: gains[2 * port + 1] }];
    slice(elements, element).data.set((gain ? scale(heard, dividedBy({ re: 1, im: 0 }, gain)) : heard).data);
  });
  return elements;
}

/** steps × chains × samples */
export function sweepSignals(captures: readonly Capture[]): ComplexCube {
  const [channels, samples] = captures[0].shape;
  const signals = complexArray([captures.length, channels, samples]);
  captures.forEach((capture, step) => {
    if (!SAMPLE_TYPES[capture.dtype].complex || capture.shape[0] !== channels || capture.shape[1] !== samples)
      throw new RangeError(`step ${step} is not ${formatShape([channels, samples])} IQ samples`);
    decodeInto(signals.data, 2 * step * channels * samples, capture, inverseGainOf(capture));
  });
  return signals;
}

/** steps × elements × chains: each W whose Wᴴ y was recorded, from the codes that the beamformer acknowledged. */
export function appliedCombiners(captures: readonly Capture[], beamformer: Bound<'beamformer'>): ComplexCube {
  return combinersOf(
    beamformer.spec,
    captures.map((capture) => peekAt(capture, beamformer)),
  );
}

export function carrierOf(capture: Capture): number {
  return receiverStateOf(capture).carrierHz;
}

export function sampleRateOf(capture: Capture): number {
  return receiverStateOf(capture).sampleRateHz;
}

/** On the receiver's own count of samples. */
export function startSampleOf(capture: Capture): number {
  return Math.round(capture.timeS * sampleRateOf(capture));
}

/** As the transmitter had acknowledged it. */
export function sentPowerMw(capture: Capture, transmitter: Bound<'transmitter'>): number {
  return dbToPower(peekAt(capture, transmitter).powerDbm);
}

/** An array's spacing in wavelengths, at the carrier that the receiver was really tuned to. */
export function spacingAt(capture: Capture, { pitchM }: { readonly pitchM: number }): number {
  return pitchM / wavelengthM(carrierOf(capture));
}

/** What tells an estimator the array's shape. A line needs only its spacing. */
export function arraySettings(
  geometry: Geometry,
  carrierHz: number,
): { spacing: number } | { geometry: Geometry; carrierHz: number } {
  return geometry.kind === 'line' ? { spacing: geometry.pitchM / wavelengthM(carrierHz) } : { geometry, carrierHz };
}
