/** Which readings the fit never sees, so that they can judge it. */
import { listNames } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import { unfit, type Reading } from './readings.js';

const EVERY = 5;
const MIN_TRAINING_PATTERNS = 4;
const MIN_HELD_OUT = 3;
const FORMS = 'Write pattern or position for every fifth, or a list such as pattern=1,4,21:27 or azimuthDeg=0:10:90.';

export interface Split {
  readonly training: readonly Reading[];
  readonly heldOut: readonly Reading[];
}

/** @param choice `pattern` or `position`, or one of `pattern`, `azimuthDeg` and `elevationDeg` with `=` and a list */
export function splitReadings(readings: readonly Reading[], choice: string, toleranceDeg: number): Split {
  const isHeldOut = chooser(readings, choice, toleranceDeg);
  const [training, heldOut] = [readings.filter((reading) => !isHeldOut(reading)), readings.filter(isHeldOut)];
  const patterns = new Set(training.map(({ codes }) => codes)).size;
  if (patterns >= MIN_TRAINING_PATTERNS && heldOut.length >= MIN_HELD_OUT) return { training, heldOut };
  throw unfit(
    `Holding out "${choice}" leaves ${patterns} patterns to fit, and ${heldOut.length} readings to judge the fit.`,
    `It needs ${MIN_TRAINING_PATTERNS} and ${MIN_HELD_OUT}. Choose another --hold-out, or measure more, as with pattern-cut's randomPatterns.`,
  );
}

function chooser(readings: readonly Reading[], choice: string, toleranceDeg: number): (reading: Reading) => boolean {
  const [, key, list] = /^\s*(\w+)\s*(?:=(.+))?$/.exec(choice) ?? [];
  if (!list && (key === 'pattern' || key === 'position')) {
    // One name may stand for many patterns, as when a beam's angle is swept.
    const field = key === 'pattern' ? 'codes' : key;
    const chosen = new Set([...new Set(readings.map((reading) => reading[field]))].filter((_, i) => i % EVERY === 2));
    return (reading) => chosen.has(reading[field]);
  }
  if (!list || (key !== 'pattern' && key !== 'azimuthDeg' && key !== 'elevationDeg')) {
    throw badSetting(['holdOut'], `is "${choice}".`, FORMS);
  }
  const valueOf = (reading: Reading): string => (key === 'pattern' ? reading.pattern : String(reading.position[key]));
  const values = [...new Set(readings.map(valueOf))];
  const chosen = new Set(
    list.split(',').flatMap((item) => {
      const matching = values.filter((value) => matches(value, item.trim(), key === 'pattern' ? 0 : toleranceDeg));
      if (matching.length > 0) return matching;
      throw badSetting(['holdOut'], `names ${key} ${item}, which was not measured.`, `There are ${listNames(values)}.`);
    }),
  );
  return (reading) => chosen.has(valueOf(reading));
}

/** An item is a name, a number, `first:last` or `first:step:last`. */
function matches(text: string, item: string, tolerance: number): boolean {
  if (text === item) return true;
  const [value, bounds, slack] = [Number(text), item.split(':').map(parseFloat), tolerance + 1e-9];
  if (bounds.length > 3 || !(value >= bounds[0] - slack && value <= bounds[bounds.length - 1] + slack)) return false;
  const steps = (value - bounds[0]) / bounds[1];
  return bounds.length < 3 || Math.abs(steps - Math.round(steps)) * bounds[1] <= slack;
}
