/** The arrays of Sionna RT's `Paths`, saved under their own names in any file of arrays. */
import { formatShape, range, sizeOf, tabulate, valueAt, type ComplexArray } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { phaseTurns, powerToDb } from '../../core/portable-math.js';
import type { ArrayFile } from '../array-file.js';
import type { Contents } from '../contents.js';
import { faultOf, type Trace, type TracedPath } from './trace.js';

const NEEDED = ['a', 'tau', 'theta_t', 'phi_t', 'theta_r', 'phi_r'];
const SAVE = `numpy.savez(FILE, frequency=scene.frequency, ${[...NEEDED, 'doppler'].map((name) => `${name}=paths.${name}`).join(', ')})`;
const DEGREES = 180 / Math.PI;

type Arrays = ArrayFile['arrays'];

export function isSionna(arrays: Arrays): boolean {
  return NEEDED.every((name) => name in arrays);
}

/** Whether a file of arrays was probably meant to be one. */
export function resemblesSionna(arrays: Arrays): boolean {
  return NEEDED.filter((name) => name in arrays).length >= 2;
}

export function readSionna(arrays: Arrays, file: Contents): Trace {
  const absent = NEEDED.filter((name) => !(name in arrays));
  if (absent.length > 0) {
    throw file.refusal('ARRAY_NOT_FOUND', `lacks ${absent.join(', ')}.`, `Save Sionna's paths with ${SAVE}.`);
  }
  const { solves, receivers, transmitters, width, times, gains, fromCir } = layoutOf(arrays, file);
  const real = (name: string): Float64Array | undefined => {
    if (!(name in arrays)) return undefined;
    const { kind, shape, data } = arrays[name];
    if (kind === 'real' && String(shape) === String(arrays.tau.shape)) return data;
    const problem = `has a ${kind} "${name}" of ${formatShape(shape)}.`;
    throw file.refusal('BAD_SHAPE', problem, `It must be real, and ${formatShape(arrays.tau.shape)} as "tau" is.`);
  };
  const [tau, thetaT, phiT, thetaR, phiR] = NEEDED.slice(1).map((name) => real(name) ?? new Float64Array());
  // The time steps of cir() hold the Doppler shifts already.
  const [valid, doppler] = [real('valid'), times > 1 ? undefined : real('doppler')];

  const pathsAt = (step: number, receiver: number, transmitter: number): TracedPath[] =>
    range(width).flatMap((index) => {
      const at = ((Math.floor(step / times) * receivers + receiver) * transmitters + transmitter) * width + index;
      const gain = valueAt(gains, at * times + (step % times));
      if (tau[at] < 0 || valid?.[at] === 0 || powerOf(gain) === 0) return [];
      const path = {
        gainDb: powerToDb(powerOf(gain)),
        phaseDeg: 360 * phaseTurns(gain),
        delayS: tau[at],
        dopplerHz: doppler?.[at] ?? 0,
        departure: { thetaDeg: DEGREES * thetaT[at], phiDeg: DEGREES * phiT[at] },
        arrival: { thetaDeg: DEGREES * thetaR[at], phiDeg: DEGREES * phiR[at] },
      };
      const fault = faultOf(path);
      if (!fault) return [path];
      const problem = `has ${fault}, in path ${index} of the link [${transmitter}, ${receiver}].`;
      throw file.refusal('FILE_DAMAGED', problem, 'Save the arrays as Sionna gives them, in seconds and radians.');
    });
  const frequency = 'frequency' in arrays ? arrays.frequency.data : [];
  return {
    format: 'Sionna RT',
    carrierHz: frequency.length === 1 && frequency[0] > 0 ? frequency[0] : undefined,
    carrierPhase: fromCir ? 'included' : 'missing',
    carrierCure: 'Save frequency=scene.frequency in it',
    links: range(transmitters).flatMap((transmitter) =>
      range(receivers).map((receiver) => ({
        transmitter,
        receiver,
        steps: () => range(solves * times).map((step) => pathsAt(step, receiver, transmitter)),
      })),
    ),
  };
}

interface Layout {
  /** Results of the solver that were stacked along a first axis. */
  readonly solves: number;
  readonly receivers: number;
  readonly transmitters: number;
  readonly width: number;
  /** Along the last axis, which `cir()` adds. */
  readonly times: number;
  readonly fromCir: boolean;
  readonly gains: ComplexArray;
}

function layoutOf({ a, tau }: Arrays, file: Contents): Layout {
  const stacked = Number(tau.shape.length % 2 === 0);
  const solves = stacked ? tau.shape[0] : 1;
  const isPair = a.kind === 'real' && a.shape[stacked] === 2;
  const axes = a.shape.slice(stacked + Number(isPair));
  const [receivers, receiverAntennas, transmitters, transmitterAntennas, width, times = 1] = axes;
  const ofTau = String(tau.shape.slice(stacked));
  const fits =
    (a.kind === 'complex' || isPair) &&
    (stacked ? axes.length === 5 && a.shape[0] === solves : [5, 6].includes(axes.length)) &&
    [axes.slice(0, 5), [receivers, transmitters, width]].map(String).includes(ofTau) &&
    solves * times * receivers * transmitters > 0;
  if (!fits) {
    const problem = `has a ${a.kind} "a" of ${formatShape(a.shape)} and a "tau" of ${formatShape(tau.shape)}, which are not the shapes of Sionna RT 1 or 2.`;
    throw file.refusal('BAD_SHAPE', problem, `Save its paths with ${SAVE}.`);
  }
  if (receiverAntennas * transmitterAntennas !== 1) {
    const problem = `was traced with ${transmitterAntennas} transmitting and ${receiverAntennas} receiving antennas.`;
    const cure = 'Trace with one isotropic element of one polarisation at each end. The twin adds the arrays.';
    throw file.refusal('BAD_SHAPE', problem, cure);
  }
  const part = sizeOf(axes);
  const gains =
    a.kind === 'complex'
      ? a
      : tabulate([solves * part], (index) => {
          const at = index + part * Math.floor(index / part);
          return { re: a.data[at], im: a.data[at + part] };
        });
  return { solves, receivers, transmitters, width, times, gains, fromCir: axes.length === 6 };
}
