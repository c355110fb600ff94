/** A pattern as a plain table: a row for each direction, with named columns for its angles and its gain in dBi. */
import { range } from '../../core/arrays.js';
import { listNames } from '../../core/names.js';
import type { ArrayFile } from '../array-file.js';
import type { Contents } from '../contents.js';
import { closedGrid, NULL_DBI, type PatternFile, type PatternGrid } from './pattern.js';

const COLUMNS = {
  theta: /^(theta|θ)/i,
  phi: /^(phi|φ)/i,
  azimuth: /^az(imuth|(?![a-z])|deg)/i,
  elevation: /^el(evation|(?![a-z])|deg)/i,
  gain: /gain|dbi/i,
};
const CURE = 'Name its columns "theta, phi, gainDbi" or "azimuthDeg, elevationDeg, gainDbi".';

export function readPatternTable({ arrays, table, tables = {} }: ArrayFile, file: Contents): PatternFile {
  const { names, lines = [], droppedRows = 0 } = table ?? {};
  if (!names || arrays.data.kind !== 'real' || Object.keys(tables).length > 1) {
    const problem =
      'is no antenna pattern that beamrig reads: neither HFSS .ffd, nor MSI, nor one table with a header.';
    throw file.refusal('FORMAT_NOT_READ', problem, `If it is a table: ${CURE}`);
  }
  if (droppedRows > 0) throw file.damaged(`${droppedRows} of its rows are not whole`);
  const columnOf = (name: keyof typeof COLUMNS): number[] | undefined => {
    const found = range(names.length).filter((index) => COLUMNS[name].test(names[index]));
    if (found.length === 0) return undefined;
    const heading = names[found[0]];
    if (found.length > 1) {
      const problem = `has several columns for the ${name}: ${listNames(found.map((index) => names[index]))}.`;
      throw file.refusal('BAD_SHAPE', problem, 'Keep one of them.');
    }
    if (name === 'gain' ? !/db(?!d)/i.test(heading) : /rad/i.test(heading)) {
      const cure = 'Give angles in degrees and the gain in dBi, and call that column "gainDbi".';
      throw file.refusal('BAD_TEXT', `has the column "${heading}", whose unit is wrong or not stated.`, cure);
    }
    return lines.map((line, row) => {
      const value = arrays.data.data[row * names.length + found[0]];
      if (name === 'gain' && value <= NULL_DBI) return NULL_DBI;
      if (Number.isFinite(value) && (name !== 'elevation' || Math.abs(value) <= 90)) return value;
      throw file.refusalAt(line, `has no valid "${heading}".`, 'Correct it.');
    });
  };
  const [theta, azimuth, gains] = [columnOf('theta'), columnOf('azimuth'), columnOf('gain')];
  const [phi, elevation] = [columnOf('phi'), columnOf('elevation')];
  if (!gains || !(theta ?? azimuth) || ((theta ?? phi) && (azimuth ?? elevation))) {
    throw file.refusal('BAD_SHAPE', `has the columns ${listNames(names)}.`, CURE);
  }
  const zenith = elevation && new Set(elevation).size > 1 ? elevation.map((angle) => 90 - angle) : undefined;
  const rows = theta ? { thetas: theta, phis: phi } : { thetas: zenith, phis: azimuth };
  const grid = { kind: 'grid', pole: theta ? 'face' : 'up', ...gridOf(rows, gains, lines, file) } as const;
  return { format: 'Table', patterns: [{ pattern: closedGrid(grid, file) }] };
}

/** The gain does not depend on an angle that has no column. */
function gridOf(
  { thetas, phis }: { thetas?: readonly number[]; phis?: readonly number[] },
  gains: readonly number[],
  lines: readonly number[],
  file: Contents,
): Pick<PatternGrid, 'thetasDeg' | 'phisDeg' | 'gainsDbi'> {
  const axisOf = (angles: readonly number[]): number[] => [...new Set(angles)].sort((a, b) => a - b);
  const [thetasDeg, phisDeg] = [axisOf(thetas ?? [0, 180]), axisOf(phis ?? [0, 360])];
  if (thetasDeg.length < 2 || phisDeg.length < 2) {
    throw file.refusal('BAD_SHAPE', 'has only one value of an angle.', 'For a single cut, leave that column out.');
  }
  if (!phis && thetasDeg[0] < 0) {
    const cure = 'Give θ from 0° for a pattern that is round about its axis, or call the angle "azimuthDeg".';
    throw file.refusal('BAD_SHAPE', 'has negative values of θ, and no φ.', cure);
  }
  const byDirection = new Map<string, number>();
  gains.forEach((gain, row) => {
    const key = `${thetas?.[row]} ${phis?.[row]}`;
    if (byDirection.has(key)) {
      throw file.refusalAt(lines[row], 'repeats a direction.', 'Keep the rows of one frequency and polarisation.');
    }
    byDirection.set(key, gain);
  });
  const gainAt = (theta: number, phi: number): number => {
    const gain = byDirection.get(`${thetas && theta} ${phis && phi}`);
    if (gain !== undefined) return gain;
    const problem = `has ${gains.length} rows, for ${thetasDeg.length} × ${phisDeg.length} angles. The first gap is ${theta}° from the pole, at ${phi}° round it.`;
    throw file.refusal('BAD_SHAPE', problem, 'Give a row for every pair of the two angles.');
  };
  return { thetasDeg, phisDeg, gainsDbi: thetasDeg.flatMap((theta) => phisDeg.map((phi) => gainAt(theta, phi))) };
}
