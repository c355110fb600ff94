/** What `inspect` says of an antenna's pattern. */
import { range } from '../core/arrays.js';
import { unitVector, wrapAzimuthDeg } from '../core/antennas/geometry.js';
import { powerToDb } from '../core/portable-math.js';
import { NULL_DBI, peakDbi, type MeasuredPattern, type PatternFile } from '../formats/patterns/pattern.js';
import { elementPattern } from '../twin/scene/element-pattern.js';
import { formatTable } from './output.js';
import type { Report } from './trace-report.js';

const CUT_ANGLES_DEG = range(19).map((step) => 10 * step - 90);

export function reportPatterns({ format, patterns: found }: PatternFile): Report {
  const patterns = found.map(({ frequencyHz, pattern, poleFieldV }) => ({
    frequencyHz,
    peakDbi: peakDbi(pattern),
    peak: peakDirection(pattern),
    poleFieldV,
    cuts: cutsOf(pattern),
  }));
  const textOf = ({ frequencyHz, peakDbi, peak, cuts }: (typeof patterns)[number]): string =>
    `${format}${frequencyHz ? ` at ${frequencyHz / 1e9} GHz` : ''}: a peak of ${peakDbi.toFixed(2)} dBi` +
    `${peak ? ` at θ = ${peak.thetaDeg}°, φ = ${peak.phiDeg}°` : ''}\n\n` +
    formatTable(
      ['angleDeg', 'in azimuth, dBi', 'in elevation, dBi'],
      cuts.map(({ angleDeg, inAzimuthDbi, inElevationDbi }) => [angleDeg, inAzimuthDbi, inElevationDbi]),
      (value) => value.toFixed(2),
    );
  return { value: { format, patterns }, text: () => patterns.map(textOf).join('\n\n') };
}

/** Through boresight, as the twin sees them. */
function cutsOf(pattern: MeasuredPattern): Record<'angleDeg' | 'inAzimuthDbi' | 'inElevationDbi', number>[] {
  const amplitude = elementPattern(pattern);
  const gainDbi = (azimuthDeg: number, elevationDeg: number): number =>
    Math.max(NULL_DBI, powerToDb(amplitude(unitVector({ azimuthDeg, elevationDeg })) ** 2));
  return CUT_ANGLES_DEG.map((angleDeg) => ({
    angleDeg,
    inAzimuthDbi: gainDbi(angleDeg, 0),
    inElevationDbi: gainDbi(0, angleDeg),
  }));
}

/** With θ from 0° up, and φ within ±180°. */
function peakDirection(pattern: MeasuredPattern): { thetaDeg: number; phiDeg: number } | undefined {
  if (pattern.kind === 'cuts') return undefined;
  const { thetasDeg, phisDeg, gainsDbi } = pattern;
  const index = gainsDbi.indexOf(peakDbi(pattern));
  const [thetaDeg, phiDeg] = [thetasDeg[Math.floor(index / phisDeg.length)], phisDeg[index % phisDeg.length]];
  return { thetaDeg: Math.abs(thetaDeg), phiDeg: wrapAzimuthDeg(thetaDeg < 0 ? phiDeg + 180 : phiDeg) };
}
