/** A run's spectrum or sweep over both angles, and its bearings all round. */
import { greatestIndex, range } from 'd3-array';
import { unitVector, type Direction } from '../../core/antennas/geometry.js';
import { dot } from '../../core/antennas/pose.js';
import { fieldOf, isRecord, type JsonObject } from '../../core/json.js';
import type { Run } from '../../db/log.js';
import { withNotes, type GridFigure, type GridMarks } from '../figures/figure.js';
import { spanOf } from '../figures/scales.js';
import type { ChartKind } from './chart.js';
import { listOf, numbersOf } from './fields.js';
import { chooseRun, describeRun, noResult, ofEstimators } from './selection.js';
import { spectrum } from './spectrum.js';

/** Of the cells that show beams which lie on no grid. */
const CELL_DEG = 2;

interface Levels {
  readonly azimuthsDeg: readonly number[];
  readonly elevationsDeg: readonly number[];
  readonly cells: GridFigure['cells'];
}

function directionsIn(list: unknown): Direction[] {
  const directions = listOf(list)
    .filter(isRecord)
    .map(({ azimuthDeg, elevationDeg }) => ({ azimuthDeg: Number(azimuthDeg), elevationDeg: Number(elevationDeg) }));
  return directions.filter(({ azimuthDeg, elevationDeg }) => Number.isFinite(azimuthDeg + elevationDeg));
}

export function hasMap({ map, beamDirections }: JsonObject): boolean {
  return isRecord(map) || new Set(directionsIn(beamDirections).map(({ elevationDeg }) => elevationDeg)).size > 1;
}

/** Whether a spectrum goes round the back, where a compass shows it best. */
export function hasBearings({ results }: Run): boolean {
  return results.some(({ result }) =>
    numbersOf(fieldOf(result.spectrum, 'anglesDeg')).some((angleDeg) => Math.abs(angleDeg) > 90),
  );
}

function levelsOfScan(map: unknown): Levels {
  return {
    azimuthsDeg: numbersOf(fieldOf(map, 'azimuthsDeg')),
    elevationsDeg: numbersOf(fieldOf(map, 'elevationsDeg')),
    cells: listOf(fieldOf(map, 'powerDb')).map(numbersOf),
  };
}

/** Each cell has the level of the nearest beam. Beams on an even grid get one cell each. */
function levelsOfSweep({ beamDirections, powerDb }: JsonObject): Levels {
  const [beams, levelsDb] = [directionsIn(beamDirections), numbersOf(powerDb)];
  const [azimuthsDeg, elevationsDeg] = (['azimuthDeg', 'elevationDeg'] as const).map((angle) => {
    const own = [...new Set(beams.map((beam) => beam[angle]))].sort((a, b) => a - b);
    const isEven = own.slice(1).every((angleDeg, index) => Math.abs(angleDeg - own[index] - own[1] + own[0]) < 1e-6);
    const reachDeg = Math.ceil(Math.max(-own[0], own[own.length - 1]));
    return isEven ? own : range(-reachDeg, reachDeg + CELL_DEG / 2, CELL_DEG);
  });
  const [vectors, [, peakDb]] = [beams.map(unitVector), spanOf(levelsDb)];
  const levelAt = (direction: Direction): number => {
    const vector = unitVector(direction);
    return levelsDb[greatestIndex(vectors.map((beam) => dot(beam, vector))) ?? 0] - peakDb;
  };
  const cells = elevationsDeg.map((elevationDeg) =>
    azimuthsDeg.map((azimuthDeg) => levelAt({ azimuthDeg, elevationDeg })),
  );
  return { azimuthsDeg, elevationsDeg, cells };
}

export const map: ChartKind = {
  options: ['estimators', 'run', 'point', 'trial'],
  overlays: false,
  figureOf(log, [source], subject) {
    const run = chooseRun(log, source, subject, 'directions');
    const all = run.results.filter(({ result }) => hasMap(result));
    if (all.length === 0) throw noResult(`Run ${run.id}`, 'map');
    const [{ estimator, result }, ...others] = ofEstimators(all, subject.estimators, 'a map');
    const { azimuthsDeg, elevationsDeg, cells } = result.map ? levelsOfScan(result.map) : levelsOfSweep(result);
    // A range of azimuths may cross the seam at 180°.
    const middleDeg = (azimuthsDeg[0] + azimuthsDeg[azimuthsDeg.length - 1]) / 2;
    const placesOf = (list: unknown): GridMarks['at'] =>
      directionsIn(list).map(({ azimuthDeg, elevationDeg }) => [
        azimuthDeg - 360 * Math.round((azimuthDeg - middleDeg) / 360),
        elevationDeg,
      ]);
    const figure: GridFigure = {
      form: 'grid',
      caption: `${estimator}. ${describeRun(run)}`,
      cut: [
        ['Run', run.id],
        ['Estimator', estimator],
      ],
      x: { title: 'Azimuth (°)', values: azimuthsDeg },
      y: { title: 'Elevation (°)', values: elevationsDeg },
      value: { title: 'Power (dB)', scale: 'linear' },
      cells,
      marks: [
        { label: 'true direction', style: 'targets', at: placesOf(run.truth.directions) },
        { label: 'estimate', style: 'markers', at: placesOf(result.directions) },
      ],
    };
    const leftOut = others.map((other) => other.estimator).join(', ');
    return withNotes(
      figure,
      !result.map && 'Each cell shows the beam nearest to it.',
      leftOut !== '' && `A map shows one estimator. Left out: ${leftOut}.`,
    );
  },
};

export const compass: ChartKind = {
  ...spectrum,
  figureOf(...request) {
    const figure = spectrum.figureOf(...request);
    return figure.form === 'grid' ? figure : { ...figure, form: 'polar', x: { title: 'Azimuth (°)', scale: 'linear' } };
  },
};
