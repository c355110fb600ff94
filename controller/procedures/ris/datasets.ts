import { slices } from '../../../core/arrays.js';
import { powerToDb } from '../../../core/portable-math.js';
import type { RisFrame } from '../../metrics/ris-paths.js';
import type { Steered } from '../../metrics/steering.js';
import { tagged } from '../captures.js';
import type { Capture, Dataset, Outline } from '../procedure.js';
import { heldOutOfPatterns, type HeldOutPatterns } from './held-out.js';
import { countPatterns } from './patterns.js';
import { patternOf, Reader, type Symbols } from './reading.js';
import type { RisSetup } from './setup.js';
import { TAGS } from './trainer.js';
import { userPower, userTaps } from '../../../estimators/ris/sync/symbols.js';
import { LockLost } from '../../../estimators/ris/sync/tracker.js';

const INPUTS = ['samples', 'risStates', 'symbolStartsSamples', 'risToBs', 'stateTable'];

/** A weaker path adds under 0.1 dB to the gain, and is more likely the rig's own flaws than a path. */
const STEERING_RANGE_DB = 17;

export function risInputs({ steerBy }: RisSetup): Record<string, string[]> {
  return Object.fromEntries([TAGS.training, ...steerBy.map(({ label }) => label)].map((name) => [name, INPUTS]));
}

export function risOutline(setup: RisSetup, data: string): Outline {
  const [antennas, rows, columns] = setup.risToBs.shape;
  return {
    lengths: { ...countPatterns(setup), antennas, samples: setup.model.windowSamples, rows, columns },
    settings: { ...settingsOf(setup), ...setup.steerBy.find(({ label }) => label === data)?.settings },
  };
}

/** What an estimator is steered by, before anything else has been recorded. */
export function trainingDataset(captures: readonly Capture[], setup: RisSetup): Dataset {
  return assembleRis(captures, setup)[TAGS.training];
}

/** The training, and the same for each `steerBy` with its settings and the gain that it brought. */
export function assembleRis(captures: readonly Capture[], setup: RisSetup): Record<string, Dataset> {
  try {
    return datasetsOf(new Reader(captures, setup), captures, setup);
  } catch (failure) {
    if (!(failure instanceof LockLost)) throw failure;
    // Every reference is named, so that each metric counts the run as failed.
    const references = { frame: null, heldOut: null, steered: null };
    return Object.fromEntries(
      Object.keys(risInputs(setup)).map((name) => [name, { inputs: {}, settings: {}, references, failure }]),
    );
  }
}

function datasetsOf(reader: Reader, captures: readonly Capture[], setup: RisSetup): Record<string, Dataset> {
  const { risToBs, stateTable, steerBy, model, user } = setup;
  const symbols = reader.symbols(TAGS.training);
  const spent = [TAGS.probe, TAGS.training, TAGS.reference(TAGS.training)];
  const hasHeldOut = tagged(captures, TAGS.heldOut).length > 0;
  const frame = frameOf(symbols, setup);
  const heldOut = hasHeldOut ? heldOutOf(reader.symbols(TAGS.heldOut), symbols, setup) : undefined;
  const training = {
    inputs: { ...symbols, risToBs, stateTable },
    settings: { ...settingsOf(setup), projectSamples: nextStepSamples(symbols) },
    references: {
      frame,
      measurements: captures.filter(({ tag }) => spent.includes(tag)).length,
      heldOut: heldOut && heldOutOfPatterns(heldOut, frame),
    },
  };
  if (!hasHeldOut || steerBy.length === 0) return { [TAGS.training]: training };

  const randomPower = userPower(reader.windows(TAGS.heldOut), model, user);
  const branches = steerBy.map(({ label, settings }): [string, Dataset] => {
    const tag = TAGS.steered(label);
    const gainDb = powerToDb(userPower(reader.windows(tag), model, user) / randomPower);
    const steered: Steered = { label, codes: patternOf(tagged(captures, tag)[0], setup), gainDb };
    const references = { ...training.references, steered };
    return [label, { ...training, settings: { ...training.settings, ...settings }, references }];
  });
  return { [TAGS.training]: training, ...Object.fromEntries(branches) };
}

/** The next step is when a configuration would first be in force. */
function nextStepSamples({ symbolStartsSamples: { data: times } }: Symbols): number {
  const [before, last] = times.slice(-2);
  return last - times[0] + (last - before);
}

function settingsOf({ model, user, directLink, steerBy, transmitters }: RisSetup): Dataset['settings'] {
  const hasDirect = directLink !== 'none';
  return {
    ...model,
    user,
    subcarriers: [-1, 0, 1].map((side) => side * Math.floor(0.4 * model.windowSamples)),
    directPaths: hasDirect ? 'auto' : 0,
    separateDirect: directLink === 'ris-off' ? 'ris-off' : 'patterns',
    directTerm: hasDirect,
    steerWithDirect: hasDirect,
    ...(steerBy.length > 0 && transmitters.length === 1 && { dynamicRangeDb: STEERING_RANGE_DB }),
  };
}

function frameOf({ symbolStartsSamples: { data: times } }: Symbols, setup: RisSetup): RisFrame {
  const { model, user, risToBs, tracking, directLink, offSymbols, scoreAfterSymbols } = setup;
  const firstOnSamples = times[directLink === 'ris-off' ? offSymbols : 0] - times[0];
  return { model, user, shape: risToBs.shape, firstOnSamples, scoreAfterSymbols, isSynchronized: !tracking };
}

function heldOutOf(heldOut: Symbols, training: Symbols, { model, user, risToBs }: RisSetup): HeldOutPatterns {
  const [origin] = training.symbolStartsSamples.data;
  return {
    risStates: heldOut.risStates,
    risToBs,
    timesSamples: Array.from(heldOut.symbolStartsSamples.data, (time) => time - origin),
    taps: userTaps(slices(heldOut.samples), model, user).taps,
  };
}
