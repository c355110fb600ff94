/** Planar MUSIC over both angles, on a grid of 1°: two sources at 0 dB, and 200 snapshots. */
import { stack } from '../../dist/core/arrays.js';
import { addScaled } from '../../dist/core/elementwise.js';
import { elementPositionsM, planeWaveResponse, SPEED_OF_LIGHT_M_PER_S } from '../../dist/core/antennas/geometry.js';
import { multiply, transpose } from '../../dist/core/linalg/matrix.js';
import { Random } from '../../dist/core/signal/random.js';
import { agreeOn } from './agreement.js';

const SNAPSHOTS = 200;
const SOURCES = [
  { azimuthDeg: -20.3, elevationDeg: 10.4 },
  { azimuthDeg: 25.6, elevationDeg: 35.2 },
];

function heard(side) {
  const random = new Random(['bench', side]);
  const positions = elementPositionsM({ kind: 'planar', rows: side, columns: side, pitchM: [0.5, 0.5] });
  const steering = transpose(
    stack(SOURCES.map((source) => planeWaveResponse(positions, source, SPEED_OF_LIGHT_M_PER_S))),
  );
  const snapshots = random.complexNormals([side * side, SNAPSHOTS]);
  addScaled(snapshots, multiply(steering, random.complexNormals([SOURCES.length, SNAPSHOTS])), 1);
  return snapshots;
}

// The map is rounded to 0.1 dB.
const agree = agreeOn({ anglesDeg: 1e-6, elevationsDeg: 1e-6, eigenvalues: 1e-10, 'map.powerDb': 3e-3 });

export const cases = [8, 16].map((side) => ({
  name: `music, planar ${side} × ${side}`,
  use: 'music',
  settings: { sources: SOURCES.length, geometry: { kind: 'planar', rows: side, columns: side, spacing: 0.5 } },
  inputs: () => ({ snapshots: heard(side) }),
  agree: (ours, theirs) =>
    agree({ ...ours, elevationsDeg: ours.directions.map(({ elevationDeg }) => elevationDeg) }, theirs),
  atLeast: 2,
}));
