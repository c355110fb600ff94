/** A beam that is named by its direction has other codes at each frequency, unless `designHz` holds those of one. */
import { z } from 'zod';
import type { Warning } from '../../core/errors.js';
import { listNames } from '../../core/names.js';
import type { PreparedPoint } from './procedure.js';

export const designSetting = z
  .number()
  .min(1e3)
  .optional()
  .describe('The frequency for which the codes are computed; by default the carrier of each sweep point');

export interface NamedBeams {
  /** The settings, such as `beams.left`, that name a beam and give no `designHz`. */
  readonly followingCarrier: readonly string[];
}

export function warnOfFollowingBeams(points: readonly PreparedPoint<NamedBeams>[]): Warning[] {
  const following = points.filter(({ setup }) => setup.followingCarrier.length > 0);
  if (new Set(following.map(({ carrierHz }) => carrierHz)).size < 2) return [];
  const settings = new Set(following.flatMap(({ setup }) => setup.followingCarrier));
  const keys = listNames([...settings].map((setting) => `settings.${setting}.designHz`));
  const message =
    'The codes of a beam are worked out anew at each swept carrier, so the curve does not show the bandwidth of one ' +
    `beam. To hold the codes of one frequency, set ${keys}.`;
  return [{ code: 'BEAM_FOLLOWS_CARRIER', message }];
}
