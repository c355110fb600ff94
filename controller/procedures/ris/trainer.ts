/** The measuring half of both procedures: the users send their pilots while the surface steps through patterns. */
import { energy } from '../../../core/elementwise.js';
import { indexOfLargest } from '../../../core/sequences.js';
import { patternAt, type Pattern } from '../../../drivers/roles/surface.js';
import { windowStart } from '../../../estimators/ris/pilot.js';
import { inputSignals, stateAt } from '../captures.js';
import type { Capture, IqRecording, Run } from '../procedure.js';
import { patternSteps, randomPatterns } from '../surface/patterns.js';
import { trainingPatterns } from './patterns.js';
import type { RisSetup } from './setup.js';
import { centreOf, periodOf, pilotSymbol } from '../../../estimators/ris/sync/symbols.js';
import { burstLength } from '../../../estimators/ris/sync/timing.js';

/** One random pattern in a hundred is 20 dB down. The best of three is so once in a million. */
const PROBES = 3;

export const TAGS = {
  probe: 'probe',
  training: 'training',
  heldOut: 'held-out',
  reference: (tag: string): string => `reference:${tag}`,
  steered: (label: string): string => `steered:${label}`,
};

export class Trainer {
  /** The reference state, once the training has chosen it. There is none without tracking. */
  private reference?: Pattern;
  private isTransmitting = false;

  constructor(
    private readonly run: Run,
    private readonly setup: RisSetup,
  ) {}

  async train(): Promise<Capture[]> {
    const { run, setup } = this;
    for (const [user, transmitter] of this.isTransmitting ? [] : setup.transmitters.entries()) {
      await run.transmit(transmitter, pilotSymbol(setup.model, setup.model.userShiftsSamples[user]), setup.levelDb);
    }
    this.isTransmitting = true;
    if (setup.tracking) this.reference = await this.strongestProbe();
    return this.recordCoherently(TAGS.training, trainingPatterns(setup, run.random.fork('training')));
  }

  async holdOut(): Promise<void> {
    const { run, setup } = this;
    if (setup.heldOutPatterns === 0) return;
    await run.branch(TAGS.heldOut);
    const patterns = randomPatterns(setup.heldOutPatterns, setup.surface.spec, run.random.fork('held-out'));
    await this.recordCoherently(TAGS.heldOut, patterns);
  }

  record(tag: string, patterns: readonly Pattern[]): Promise<Capture[]> {
    return this.run.sequence(tag, patternSteps(this.setup.surface, patterns), recordingOf(this.setup));
  }

  /** While tracking, every few patterns stand between two captures of the reference state. */
  private async recordCoherently(tag: string, patterns: readonly Pattern[]): Promise<Capture[]> {
    const { reference, setup } = this;
    if (!reference) return this.record(tag, patterns);
    const captures = await this.record(TAGS.reference(tag), [reference]);
    for (let first = 0; first < patterns.length; first += setup.referenceEvery) {
      captures.push(...(await this.record(tag, patterns.slice(first, first + setup.referenceEvery))));
      captures.push(...(await this.record(TAGS.reference(tag), [reference])));
    }
    return captures;
  }

  private async strongestProbe(): Promise<Pattern> {
    const { surface } = this.setup;
    const probes = await this.record(TAGS.probe, randomPatterns(PROBES, surface.spec, this.run.random.fork('probes')));
    const powers = probes.map((capture) => energy(inputSignals(capture)));
    return patternAt(stateAt(probes[indexOfLargest(powers)], surface));
  }
}

/** The windows come from the end of a capture, and it is long enough to keep them clear of the discarded start. */
function recordingOf({ receiver, model, tracking, discardSamples }: RisSetup): IqRecording {
  if (tracking) return { receiver, samples: discardSamples + burstLength(tracking) };
  const period = periodOf(model);
  const beforeWindow = centreOf(model) + windowStart(model.windowSamples);
  const skipped = Math.max(0, Math.ceil((discardSamples - beforeWindow) / period));
  return { receiver, samples: (skipped + 1) * period, alignSamples: period };
}
