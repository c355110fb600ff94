/** An end of the link as a training sees it: a panel of DFT beams. One that cannot steer has a single beam. */
import { range, stack, tabulate, type ComplexVector } from '../../../core/arrays.js';
import { sectorBeam, type Sector } from '../../../core/antennas/sectors.js';
import { conjugate } from '../../../core/elementwise.js';
import { byIdentity, RecentValues } from '../../../core/memo.js';
import { phasor } from '../../../core/portable-math.js';
import type { Random } from '../../../core/signal/random.js';
import { badSetting } from '../../../core/validation.js';
import { restingState, stateFor } from '../../../drivers/roles/beamformer.js';
import { change, type Bound, type Change } from '../../../drivers/roles/roles.js';
import { beamWeights, chainsOfBeam } from '../link-ends.js';

export interface End {
  readonly beamformer?: Bound<'beamformer'>;
  /** Rows and columns. A line is one row. */
  readonly shape: readonly number[];
}

/** What points one end: nothing, if it cannot steer. */
export type Aim = Change<'beamformer'> | undefined;

const AIMS_KEPT = 1024;

export function endOf(beamformer: Bound<'beamformer'> | undefined): End {
  if (!beamformer) return { shape: [1, 1] };
  const { geometry } = beamformer.spec;
  if (geometry.kind === 'line') return { beamformer, shape: [1, geometry.elements] };
  if (geometry.kind === 'planar') return { beamformer, shape: [geometry.rows, geometry.columns] };
  const problem = `needs line or planar arrays, and "${beamformer.device}" is of kind ${geometry.kind}.`;
  throw badSetting(['procedure'], problem, 'Use beam-sweep with a steered codebook.');
}

export function beamCount({ shape: [rows, columns] }: End): number {
  return rows * columns;
}

/** All of its DFT beams at once, for a quasi-omnidirectional beam. */
export function wholeSpace({ shape }: End): Sector[] {
  return shape.map((count) => ({ first: 0, count }));
}

const aimsOf = byIdentity<End, RecentValues<string, Aim>>(() => new RecentValues(AIMS_KEPT));

export function sectorAim(end: End, sectors: readonly Sector[]): Aim {
  const { beamformer, shape } = end;
  return aimsOf(end).get(
    JSON.stringify(sectors),
    () => beamformer && aimOf(beamformer, sectorBeam(shape, sectors, beamformer.spec.phaseBits)),
  );
}

/** Row by row. */
export const dftAims = byIdentity((end: End): Aim[] => {
  const [, columns] = end.shape;
  const sectorsOf = (beam: number): Sector[] =>
    [Math.floor(beam / columns), beam % columns].map((first) => ({ first, count: 1 }));
  return range(beamCount(end)).map((beam) => sectorAim(end, sectorsOf(beam)));
});

export function randomAim({ beamformer }: End, random: Random): Aim {
  if (!beamformer) return undefined;
  const { phaseCodes, gainCodes } = restingState(beamformer.spec);
  const levels = 1 << beamformer.spec.phaseBits;
  return change(beamformer, { phaseCodes: phaseCodes.map(() => random.integer(levels)), gainCodes });
}

/** Every chain gets the beam, so that subarrays join up to the whole aperture. */
function aimOf(beamformer: Bound<'beamformer'>, beam: ComplexVector): Aim {
  const weights = conjugate(beam);
  return change(beamformer, stateFor(beamformer.spec, stack(range(beamformer.spec.chains).map(() => weights))));
}

/** What each element's signal is multiplied by, as quantised and calibrated. */
export function weightsOf({ beamformer }: End, aim: Pick<Change<'beamformer'>, 'state'> | undefined): ComplexVector {
  return beamformer && aim
    ? beamWeights(beamformer, aim.state, chainsOfBeam(beamformer))
    : tabulate([1], () => phasor(0));
}
