/** Paths in physical units, and their conversion from and to the frequencies that are fitted: eqs. (50), (64), (65). */
import { times, type Complex } from '../../core/complex.js';
import { unitVector, type Direction } from '../../core/antennas/geometry.js';
import { phasor, sinTurns } from '../../core/portable-math.js';
import { chirpPhase, splitLag } from './pilot.js';
import { spacingsOf, type ModelSettings } from './settings.js';
import { signaturesAt, type Component } from './signature.js';
import { dopplerPeriod, wrap } from './symbol-times.js';
import { timesOf, type Training } from './training.js';

export const DEGREES_PER_RADIAN = 180 / Math.PI;

export interface Path {
  /** An index into `userShiftsSamples`. */
  readonly user: number;
  readonly delaySamples: number;
  readonly dopplerHz: number;
  /** At time 0, and at the first element or antenna. */
  readonly gain: Complex;
}

/** From a user to the surface. */
export interface RisPath extends Path, Direction {}

/** From a user to the receive antennas. */
export interface DirectPath extends Path {
  readonly angleDeg: number;
}

export interface Paths {
  readonly paths: readonly RisPath[];
  readonly directPaths?: readonly DirectPath[];
}

/** The turns from column to column and from row to row. */
export function surfaceTurns(direction: Direction, settings: Pick<ModelSettings, 'spacing'>): { u: number; v: number } {
  const [along, between] = spacingsOf(settings);
  const [x, y] = unitVector(direction);
  return { u: along * x, v: between * y };
}

/** The turns from antenna to antenna. */
export function antennaTurns({ angleDeg }: DirectPath, { bsSpacing }: Pick<ModelSettings, 'bsSpacing'>): number {
  return bsSpacing * sinTurns(angleDeg / 360);
}

/** The paths through the surface, then the direct ones. */
export function toComponents(training: Training, { paths, directPaths = [] }: Paths): Component[] {
  const { settings } = training;
  const placed = [
    ...paths.map((path) => ({ path, route: 'ris' as const, ...surfaceTurns(path, settings) })),
    ...directPaths.map((path) => ({ path, route: 'direct' as const, u: antennaTurns(path, settings), v: 0 })),
  ];
  const lags = placed.map(({ path }) => settings.userShiftsSamples[path.user] + path.delaySamples);
  const points = placed.map(({ path, route, u, v }, i) => {
    const doppler = path.dopplerHz / settings.sampleRateHz;
    return { route, tone: doppler - lags[i] / settings.zcLength, doppler, u, v };
  });
  return signaturesAt(training, points).map((signature, i) => ({
    ...signature,
    gain: times(placed[i].path.gain, chirpPhase(lags[i], settings.zcLength, 1)),
  }));
}

/** By user and then by delay. Of the aliases that fit equally well, each is the one nearest to rest and broadside. */
export function toPaths(training: Training, components: readonly Component[]): Required<Paths> {
  const [along, between] = spacingsOf(training.settings);
  const sorted = components
    .map((component) => ({ ...component.point, path: toPath(training, component) }))
    .sort((a, b) => a.path.user - b.path.user || a.path.delaySamples - b.path.delaySamples);
  return {
    paths: sorted
      .filter(({ route }) => route === 'ris')
      .map(({ path, u, v }) => {
        const elevationDeg = angleDegOf(v, between);
        const azimuthDeg = angleDegOf(u, along * Math.cos(elevationDeg / DEGREES_PER_RADIAN));
        return { ...path, azimuthDeg, elevationDeg };
      }),
    directPaths: sorted
      .filter(({ route }) => route === 'direct')
      .map(({ path, u }) => ({ ...path, angleDeg: angleDegOf(u, training.settings.bsSpacing) })),
  };
}

/** The Doppler shift is wrapped first, because each alias has a delay of its own. */
function toPath(training: Training, { point, gain }: Component): Path {
  const { zcLength, sampleRateHz, userShiftsSamples } = training.settings;
  const heardAt = timesOf(training, point.route);
  const doppler = wrap(point.doppler, dopplerPeriod(heardAt));
  const lag = zcLength * (doppler - point.tone);
  const rewound = times(gain, phasor((point.doppler - doppler) * heardAt[0]));
  return {
    ...splitLag(lag, userShiftsSamples),
    dopplerHz: doppler * sampleRateHz,
    gain: times(rewound, chirpPhase(lag, zcLength, -1)),
  };
}

/** Noise can carry a sine past 1; the angle then stays at endfire. */
function angleDegOf(turns: number, spacing: number): number {
  return DEGREES_PER_RADIAN * Math.asin(Math.max(-1, Math.min(1, wrap(turns, 1) / spacing)));
}
