/** From captures to the windows, states and times that the estimators take, with or without shared clocks. */
import { realArray, stack, type ComplexCube, type ComplexMatrix, type RealArray } from '../../../core/arrays.js';
import { appliedReflections, patternAt, type Pattern } from '../../../drivers/roles/surface.js';
import { elementSignals, stateAt, tagged } from '../captures.js';
import type { Capture } from '../procedure.js';
import type { RisSetup } from './setup.js';
import { TAGS } from './trainer.js';
import { centreOf, lastWindow, periodOf, type Burst, type Window } from '../../../estimators/ris/sync/symbols.js';
import { Tracker } from '../../../estimators/ris/sync/tracker.js';
import { UntimedTracker } from '../../../estimators/ris/sync/untimed.js';

export type Symbols = {
  /** symbols × antennas × windowSamples */
  readonly samples: ComplexCube;
  /** symbols × rows × columns */
  readonly risStates: ComplexCube;
  readonly symbolStartsSamples: RealArray;
};

export class Reader {
  private readonly tracker?: Tracker | UntimedTracker;

  /** Throws where tracking fails. It locks on the training alone, so later captures never change an estimate. */
  constructor(
    private readonly captures: readonly Capture[],
    private readonly setup: RisSetup,
  ) {
    const { tracking, receiver } = setup;
    if (!tracking) return;
    const references = this.bursts(TAGS.reference(TAGS.training));
    this.tracker = receiver.spec.untimed
      ? new UntimedTracker(this.bursts(TAGS.training), references, tracking)
      : new Tracker(references, tracking);
  }

  /** One coherent symbol for each capture. */
  symbols(tag: string): Symbols {
    const bursts = this.bursts(tag);
    const windows = this.tracker?.align(bursts, this.bursts(TAGS.reference(tag))) ?? this.lastWindows(bursts);
    return {
      samples: stack(windows.map(({ samples }) => samples)),
      risStates: appliedStates(tagged(this.captures, tag), this.setup),
      symbolStartsSamples: realArray(
        [windows.length],
        Float64Array.from(windows, ({ timeSamples }) => timeSamples),
      ),
    };
  }

  /** Every window, in any phase, which is enough to measure power. */
  windows(tag: string): ComplexMatrix[] {
    const { tracker } = this;
    const bursts = this.bursts(tag);
    return tracker
      ? bursts.flatMap((burst) => tracker.windows(burst))
      : this.lastWindows(bursts).map(({ samples }) => samples);
  }

  private lastWindows(bursts: readonly Burst[]): Window[] {
    return bursts.map((burst) => lastWindow(burst, this.setup.model));
  }

  private bursts(tag: string): Burst[] {
    const { receiver, model } = this.setup;
    return tagged(this.captures, tag).map((capture) => ({
      signals: elementSignals(capture, receiver),
      startSample: Math.round(capture.timeS * model.sampleRateHz),
    }));
  }
}

export function patternOf(capture: Capture, { surface }: RisSetup): Pattern {
  return patternAt(stateAt(capture, surface));
}

/** From the codes that the surface acknowledged: captures × rows × columns. */
export function appliedStates(captures: readonly Capture[], setup: RisSetup): ComplexCube {
  return stack(
    captures.map((capture) => appliedReflections(setup.surface.spec, patternOf(capture, setup), setup.carrierHz)),
  );
}

/** The centre of a capture's window. While tracking it is only near, which is enough in a still room. */
export function windowTimeS({ timeS, shape }: Capture, { model }: RisSetup): number {
  return timeS + (shape[1] - periodOf(model) + centreOf(model)) / model.sampleRateHz;
}
