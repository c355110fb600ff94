/** From power alone: one port of every chain is turned at a time, while the others hold a beam on the source. */
import { range, realArray, reshape, slices, type NamedArrays } from '../../../core/arrays.js';
import { conjugate, energy } from '../../../core/elementwise.js';
import { elementPositionsM, planeWaveResponse } from '../../../core/antennas/geometry.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { portsPerChain, shiftersOf } from '../../../drivers/roles/beamformer.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { rotatedResponse, type Rotation } from '../../../estimators/calibration/rotating.js';
import { inputSignals, stateAt, tagged } from '../captures.js';
import type { Capture, Run } from '../procedure.js';
import { powerOfReading } from '../metering.js';
import { nearestCodes, phasesOf, stepTo, weightsOf } from './codes.js';
import type { CalibrateSetup } from './setup.js';

const MAX_TURNS = 8;
const RANDOM_STARTS = 12;
const TAGS = { start: 'start', rest: 'rest', turned: 'turned', pass: (pass: number) => `rotate:${pass}` };

type Beamformer = Bound<'beamformer'>;

export async function measureByPower(run: Run, beamformer: Beamformer, setup: CalibrateSetup): Promise<void> {
  const { spec } = beamformer;
  const ports = portsPerChain(spec);
  const record = (tag: string, states: readonly number[][]): Promise<Capture[]> =>
    run.sequence(
      tag,
      states.map((codes) => stepTo(beamformer, codes)),
      setup.recording,
    );
  const count = Math.min(MAX_TURNS, 1 << spec.phaseBits);
  const turns = nearestCodes(
    spec,
    range(count).map((turn) => turn / count),
  );

  const starts = startingStates(run, beamformer, setup);
  const heard = (await record(TAGS.start, starts)).map((capture) => powersOf(capture, setup));
  let rest = strongest(starts, heard, ports);
  for (let pass = 1; ; pass++) {
    const states = range(ports).flatMap((port) =>
      turns.map((turn) => rest.map((code, shifter) => (shifter % ports === port ? turn : code))),
    );
    const captures = await record(TAGS.pass(pass), states);
    if (pass === setup.passes) break;
    const { response } = rotatedResponse(passInputs(captures, beamformer, setup));
    rest = nearestCodes(spec, phasesOf(conjugate(reshape(response, [rest.length]))));
  }
  if (spec.chains === 1) return;
  const advanced = phasesOf(weightsOf(spec, rest)).map((phase, shifter) => phase + (shifter < ports ? 0 : 0.25));
  await record(TAGS.rest, [rest]);
  await record(TAGS.turned, [nearestCodes(spec, advanced)]);
}

/** The method needs a field at rest well above one element's. The beam may be mirrored, or the phases anything. */
function startingStates(run: Run, { spec }: Beamformer, { source, carrierHz }: CalibrateSetup): number[][] {
  const wave = phasesOf(planeWaveResponse(elementPositionsM(spec.geometry), source, carrierHz));
  const shifters = shiftersOf(spec);
  return [
    shifters.map(({ element }) => -wave[element]),
    shifters.map(({ element }) => wave[element]),
    ...range(RANDOM_STARTS).map(() => shifters.map(() => run.random.uniform())),
  ].map((phases) => nearestCodes(spec, phases));
}

/** Each chain's codes from the state in which it heard most. */
function strongest(states: readonly number[][], powers: readonly number[][], ports: number): number[] {
  return powers[0].flatMap((_, chain) => {
    const heard = powers.map((ofChains) => ofChains[chain]);
    return states[indexOfLargest(heard)].slice(chain * ports, (chain + 1) * ports);
  });
}

function powersOf(capture: Capture, { receiver }: CalibrateSetup): number[] {
  if (!receiver) return [powerOfReading(capture)];
  return slices(inputSignals(capture)).map((signal) => energy(signal) / signal.shape[0]);
}

/** From the codes that were acknowledged. The first port is at rest in the last capture, and the others in the first. */
function passInputs(captures: readonly Capture[], beamformer: Beamformer, setup: CalibrateSetup): Rotation {
  const { spec } = beamformer;
  const ports = portsPerChain(spec);
  const count = captures.length / ports;
  const codes = captures.map((capture) => stateAt(capture, beamformer).phaseCodes);
  const rest = codes[0].map((code, shifter) => (shifter % ports === 0 ? codes[codes.length - 1][shifter] : code));
  const turns = range(count).map((turn) => codes[turn][0]);
  const powers = Float64Array.from(captures.flatMap((capture) => powersOf(capture, setup)));
  return {
    powers: realArray([ports, count, spec.chains], powers),
    turns: weightsOf(spec, turns),
    rest: reshape(weightsOf(spec, rest), [spec.chains, ports]),
  };
}

export function powerInputs(captures: readonly Capture[], beamformer: Beamformer, setup: CalibrateSetup): NamedArrays {
  const signals = (tag: string): NamedArrays[string] => tagged(captures, tag).map(inputSignals).at(0);
  return {
    ...passInputs(tagged(captures, TAGS.pass(setup.passes)), beamformer, setup),
    snapshots: signals(TAGS.rest),
    turnedSnapshots: signals(TAGS.turned),
  };
}
