/** An element's gain in any direction, from a file's pattern or from 3GPP's formula. */
import type { Vector3 } from '../../core/antennas/geometry.js';
import { directionOf } from '../../core/antennas/pose.js';
import { byIdentity } from '../../core/memo.js';
import { atan2Turns, cosTurns, dbToAmplitude } from '../../core/portable-math.js';
import {
  peakDbi,
  type MeasuredPattern,
  type PatternCut,
  type PatternCuts,
  type PatternGrid,
} from '../../formats/patterns/pattern.js';

export type PatternData = MeasuredPattern | { readonly kind: '3gpp' };

/** The root of the gain, towards a vector in the device's own frame. */
export type ElementPattern = (towards: Vector3) => number;

const PEAK_3GPP_DBI = 8;
const ROUNDING_DEG = 1e-9;

/** @param shapeOnly scales the peak to 1, for a surface's cell, whose gain is that of its area */
export function elementPattern(data: PatternData, shapeOnly = false): ElementPattern {
  const offsetDb = shapeOnly ? (data.kind === '3gpp' ? PEAK_3GPP_DBI : peakDbi(data)) : 0;
  if (data.kind === 'grid') {
    const [amplitudeOf, factor] = [fromGrid(data), dbToAmplitude(-offsetDb)];
    return (towards) => factor * amplitudeOf(towards);
  }
  return (towards) => dbToAmplitude((data.kind === 'cuts' ? fromCuts(data, towards) : gain3gpp(towards)) - offsetDb);
}

/** TR 38.901, table 7.3-1. */
function gain3gpp(towards: Vector3): number {
  const { azimuthDeg, elevationDeg } = directionOf(towards);
  return PEAK_3GPP_DBI - Math.min((12 * (azimuthDeg * azimuthDeg + elevationDeg * elevationDeg)) / (65 * 65), 30);
}

/** Linear in amplitude, since decibels would widen every null. */
const fromGrid = byIdentity(({ pole, thetasDeg, phisDeg, gainsDbi }: PatternGrid): ElementPattern => {
  const amplitudes = gainsDbi.map(dbToAmplitude);
  const at = (thetaDeg: number, phiDeg: number): number | undefined => {
    const [row, column] = [placeAmong(thetasDeg, thetaDeg), placeAmong(phisDeg, phiDeg)];
    if (!row || !column) return undefined;
    const along = (index: number): number => interpolate(amplitudes, column, index * phisDeg.length);
    return (1 - row.share) * along(row.index) + row.share * along(row.index + 1);
  };
  return ([x, y, z]) => {
    const [first, second, polar] = pole === 'face' ? [x, y, z] : [z, x, y];
    const thetaDeg = 360 * atan2Turns(Math.sqrt(first * first + second * second), polar);
    const phiDeg = 360 * atan2Turns(second, first);
    return at(thetaDeg, phiDeg) ?? at(-thetaDeg, phiDeg + 180) ?? 0;
  };
});

/**
 * The vertical cut's front and back halves are blended by azimuth. The horizontal cut adds what that blend misses,
 * less so towards the poles, where all azimuths meet.
 */
function fromCuts({ gainDbi, horizontal, vertical }: PatternCuts, towards: Vector3): number {
  const { azimuthDeg, elevationDeg } = directionOf(towards);
  const front = (1 + cosTurns(azimuthDeg / 360)) / 2;
  const blend = (cut: PatternCut, frontDeg: number, backDeg: number): number =>
    front * lossAt(cut, frontDeg) + (1 - front) * lossAt(cut, backDeg);
  const sidewaysDb = lossAt(horizontal, -azimuthDeg) - blend(horizontal, 0, 180);
  const lossDb = blend(vertical, -elevationDeg, 180 + elevationDeg) + cosTurns(elevationDeg / 360) * sidewaysDb;
  return gainDbi - Math.max(lossDb, 0);
}

function lossAt({ anglesDeg, lossesDb }: PatternCut, angleDeg: number): number {
  const place = placeAmong(anglesDeg, angleDeg);
  return place ? interpolate(lossesDb, place) : Infinity;
}

/** So far from one entry of a list towards the next. */
interface Place {
  readonly index: number;
  readonly share: number;
}

function interpolate(values: readonly number[], { index, share }: Place, first = 0): number {
  return (1 - share) * values[first + index] + share * values[first + index + 1];
}

/** Of an angle among ascending ones, give or take whole turns. One that rounding puts just past an end still counts. */
function placeAmong(anglesDeg: readonly number[], angleDeg: number): Place | undefined {
  let [low, high] = [0, anglesDeg.length - 1];
  const turnedDeg = angleDeg - 360 * Math.floor((angleDeg - anglesDeg[low] + ROUNDING_DEG) / 360);
  if (turnedDeg > anglesDeg[high] + ROUNDING_DEG) return undefined;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (anglesDeg[middle] <= turnedDeg) low = middle;
    else high = middle;
  }
  return { index: low, share: (turnedDeg - anglesDeg[low]) / (anglesDeg[high] - anglesDeg[low]) };
}
