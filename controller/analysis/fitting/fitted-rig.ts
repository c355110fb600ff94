/** The rig that a fit writes: the given one, with the fitted values in place and without links. */
import { Document, isScalar, visit } from 'yaml';
import { applyOverrides } from '../../../core/overrides.js';
import { measuredFilePaths } from '../../rig/calibration/apply.js';
import { twinFilePaths } from '../../rig/twin-files.js';
import { pruned, type Bench } from './bench.js';
import type { TwinValues } from './model.js';

export const FITTED_HEADER = '# Written by "beamrig fit".';

/** In metres, dB or degrees, this is far below what any reading shows. */
const DECIMALS = { M: 7, other: 3 };

export function fittedRigText(bench: Bench, { poses, surface, measured }: TwinValues, campaign: string): string {
  const { file, parts, rig, placed, written } = bench;
  const { key, name } = placed.surface;
  const locate = (path: string): string => file.resolve(path);
  const changes: Record<string, unknown> = { ...measuredFilePaths(rig, locate), ...twinFilePaths(rig, locate) };
  if (parts.plugins.length > 0) changes.plugins = parts.plugins.map(({ path }) => path);
  // Procedures design their beams from `pose` and `surface`, so the fitted values go there where they can.
  for (const role of ['source', 'surface', 'meter'] as const) {
    changes[`${placed[role].key}.pose`] = rounded(poses[role], DECIMALS.M);
    changes[`${placed[role].key}.twin.pose`] = undefined;
  }
  for (const [setting, value] of Object.entries(surface))
    changes[`${key}.twin.${setting}`] = rounded(value, DECIMALS.other);
  if (rig.devices[name].driver === 'native') {
    for (const setting of ['states', 'frequenciesHz'])
      changes[`${key}.surface.${setting}`] = changes[`${key}.twin.${setting}`];
  }
  changes['scene.measured'] = rounded(measured, DECIMALS.other);

  const document = new Document(pruned(applyOverrides(written, changes)));
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return [
    `${FITTED_HEADER} It has no links, so every device is simulated.`,
    `# It was fitted to campaign ${campaign}. Its poses are those that predict the readings best, and are no survey.`,
    document.toString({ flowCollectionPadding: false, lineWidth: 120 }),
  ].join('\n');
}

function rounded(value: unknown, decimals: number): unknown {
  const round = (_: string, part: unknown): unknown =>
    typeof part === 'number' ? Number(part.toFixed(decimals)) : part;
  return value === undefined ? undefined : JSON.parse(JSON.stringify(value, round));
}
