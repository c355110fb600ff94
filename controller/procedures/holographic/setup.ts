import { z } from 'zod';
import type { Geometry } from '../../../core/antennas/geometry.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { Panel } from '../../../estimators/holographic/scattering.js';
import { spacingAt } from '../captures.js';
import type { Capture, Preparation } from '../procedure.js';
import { requireSingleAntenna, requireWaveforms } from '../requirements.js';
import { prepareSounder, soundingSettings, type Sounder } from '../sounding.js';

export const TAGS = { past: 'past', present: 'present' };

export const holographicSettings = soundingSettings.extend({
  pastBlocks: z.int().min(0).default(50).describe('Blocks to learn the covariance from'),
  blocks: z.int().min(1).default(10).describe('Further blocks, whose channels are estimated and scored'),
  heldOutPilots: z
    .int()
    .min(0)
    .default(4)
    .describe('Repeats of the pilot in each of those that no estimator sees, for scoring without ground truth'),
});

type Settings = z.output<typeof holographicSettings>;

/** A line is one row. */
interface Grid {
  readonly rows: number;
  readonly columns: number;
  readonly pitchM: number;
}

export interface HolographicSetup extends Sounder, Pick<Settings, 'pastBlocks' | 'blocks' | 'heldOutPilots'> {
  readonly transmitter: Bound<'transmitter'>;
  readonly grid: Grid;
}

export async function prepareHolographic(preparation: Preparation<Settings>): Promise<HolographicSetup> {
  const { pastBlocks, blocks, heldOutPilots } = preparation.settings;
  const transmitter = preparation.roles.one('transmitter');
  requireSingleAntenna(transmitter);
  requireWaveforms(transmitter);
  const sounder = await prepareSounder(preparation, [1 + heldOutPilots]);
  const grid = gridOf((sounder.beamformer ?? sounder.receiver).spec.geometry);
  return { ...sounder, pastBlocks, blocks, heldOutPilots, transmitter, grid };
}

function gridOf(geometry: Geometry): Grid {
  if (geometry.kind === 'line') return { rows: 1, columns: geometry.elements, pitchM: geometry.pitchM };
  if (geometry.kind === 'planar' && geometry.pitchM[0] === geometry.pitchM[1]) {
    return { rows: geometry.rows, columns: geometry.columns, pitchM: geometry.pitchM[0] };
  }
  const problem = 'is holographic, which needs a line array, or a planar one with one spacing for both axes.';
  throw badSetting(['procedure'], problem, 'Give the receiving device such a geometry.');
}

export function panelAt(capture: Capture, grid: Grid): Panel {
  return { rows: grid.rows, columns: grid.columns, spacing: spacingAt(capture, grid) };
}
