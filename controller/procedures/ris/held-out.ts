/** What a RIS estimate says of patterns that it never saw. */
import type { CascadedLsResult } from '../../../estimators/ris/cascaded-ls.js';
import { spectrumOf, type Tap } from '../../../estimators/ris/channel.js';
import { heardByCascade, tapsOfPaths, type Patterns } from '../../../estimators/ris/held-out.js';
import type { Paths } from '../../../estimators/ris/paths.js';
import type { HeldOut } from '../../metrics/held-out.js';
import type { RisFrame } from '../../metrics/ris-paths.js';

export interface HeldOutPatterns extends Patterns {
  /** What was heard of the user, in each symbol at each antenna. */
  readonly taps: readonly Tap[];
}

export function heldOutOfPatterns(patterns: HeldOutPatterns, frame: RisFrame): HeldOut {
  return (fields, call) => {
    if (!('paths' in fields || 'cascadedChannel' in fields)) return undefined;
    if (patterns.taps.length === 0) {
      throw new RangeError('The pilot is lost in the noise under the held-out patterns. Raise settings.levelDb.');
    }
    const result = fields as unknown as CascadedLsResult | Required<Paths>;
    const band = { ...frame.model, subcarriers: call?.settings.subcarriers as number[] };
    const channels = patterns.timesSamples.length * frame.shape[0];
    const predicted =
      'paths' in result
        ? spectrumOf(tapsOfPaths(result, patterns, frame.model, frame.user), channels, band)
        : heardByCascade(result, patterns);
    return { predicted, heard: spectrumOf(patterns.taps, channels, band) };
  };
}
