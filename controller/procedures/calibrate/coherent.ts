/** All elements at once, each flipped by 180° in the pattern of its own column of a Hadamard matrix. */
import { range, stack, tabulate, type NamedArrays } from '../../../core/arrays.js';
import { nextPowerOfTwo } from '../../../core/signal/fft.js';
import { portsPerChain } from '../../../drivers/roles/beamformer.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import { stateAt } from '../captures.js';
import type { Capture, Run } from '../procedure.js';
import { s21AtCarrier, toneAmplitudes } from '../tone.js';
import { nearestCodes, stepTo, weightsOf } from './codes.js';
import type { CalibrateSetup } from './setup.js';

/** The second round, a quarter turn on, averages the codes' own errors and shows which way they turn. */
const ROUNDS = [
  [0, 0.5],
  [0.25, 0.75],
];

const parity = (bits: number): number => (bits === 0 ? 0 : (bits & 1) ^ parity(bits >> 1));

export async function measureCoherently(
  run: Run,
  beamformer: Bound<'beamformer'>,
  { recording }: CalibrateSetup,
): Promise<void> {
  const { spec } = beamformer;
  const ports = portsPerChain(spec);
  // Column 0 never flips, so it is left to whatever leaks past the shifters.
  const steps = ROUNDS.map((phases) => nearestCodes(spec, phases)).flatMap((pair) =>
    range(nextPowerOfTwo(ports + 1)).map((row) =>
      range(spec.chains * ports).map((shifter) => pair[parity(row & ((shifter % ports) + 1))]),
    ),
  );
  await run.sequence(
    'hadamard',
    steps.map((codes) => stepTo(beamformer, codes)),
    recording,
  );
}

export function coherentInputs(
  captures: readonly Capture[],
  beamformer: Bound<'beamformer'>,
  { transmitter }: CalibrateSetup,
): NamedArrays {
  const { spec } = beamformer;
  const firstChain = (capture: Capture): number[] =>
    stateAt(capture, beamformer).phaseCodes.slice(0, portsPerChain(spec));
  return {
    outputs: stack(
      captures.map((capture) =>
        transmitter ? toneAmplitudes(capture, transmitter) : tabulate([1], () => s21AtCarrier(capture)),
      ),
    ),
    weights: stack(captures.map((capture) => weightsOf(spec, firstChain(capture)))),
  };
}
