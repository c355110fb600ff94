/** The far field that Ansys HFSS exports as `.ffd`: rE_θ and rE_φ in volts, on a grid with φ changing fastest. */
import { powerToDb } from '../../core/portable-math.js';
import { evenlySpaced } from '../../core/sequences.js';
import type { Contents } from '../contents.js';
import { NumberLines } from '../number-lines.js';
import { parsePlainNumber } from '../number-text.js';
import { quote } from '../text.js';
import { closedGrid, NULL_DBI, type PatternAtFrequency, type PatternFile } from './pattern.js';

/** A step of 0.05°. */
const MAX_ANGLES = 7201;

/** The gain is 4π |rE|² / (2 η) over the incident power, where η is the impedance of free space. */
const OHMS = 376.7303 / (2 * Math.PI);

export function readFfd(bytes: Buffer, file: Contents): PatternFile {
  const lines = new NumberLines(bytes, file, 'Export the far field from HFSS again.');
  const [thetasDeg, phisDeg] = ['θ', 'φ'].map((name) => readAngles(lines, name));
  const readBlock = (frequencyHz?: number): PatternAtFrequency => {
    const gainsDbi: number[] = [];
    let poleFieldV: number[] | undefined;
    for (const theta of thetasDeg) {
      for (const phi of phisDeg) {
        const field = lines.numbers(`the field at θ = ${theta}°, φ = ${phi}°`, 4);
        gainsDbi.push(Math.max(NULL_DBI, powerToDb(field.reduce((sum, part) => sum + part * part, 0) / OHMS)));
        if (Math.abs(theta) + Math.abs(phi) < 1e-9) poleFieldV = field;
      }
    }
    const pattern = closedGrid({ kind: 'grid', pole: 'face', thetasDeg, phisDeg, gainsDbi }, file);
    return { frequencyHz, pattern, poleFieldV };
  };

  const patterns: PatternAtFrequency[] = [];
  if (/^frequencies/i.test(lines.peek() ?? '')) {
    const count = lines.count(readKeyword(lines, 'Frequencies'), 'the number of frequencies', 1);
    while (patterns.length < count) patterns.push(readBlock(readKeyword(lines, 'Frequency')));
  } else patterns.push(readBlock());
  lines.requireEnd(`the ${thetasDeg.length} × ${phisDeg.length} directions that its first lines announce`);
  return { format: 'HFSS .ffd', fromFields: true, patterns };
}

function readAngles(lines: NumberLines, name: string): number[] {
  const [start, stop, count] = lines.numbers(`the start, stop and count of ${name}`, 3);
  if (lines.count(count, `the count of ${name}`) >= 2 && count <= MAX_ANGLES && start < stop) {
    return evenlySpaced(start, stop, count);
  }
  const cure = `Export 2 to ${MAX_ANGLES} ascending values of each angle.`;
  throw lines.refusal(`gives ${count} values of ${name}, from ${start}° to ${stop}°.`, cure);
}

function readKeyword(lines: NumberLines, keyword: string): number {
  const text = lines.text(`the line "${keyword} …"`);
  const [word, number = '', ...rest] = text.split(/[\s,;]+/);
  const value = parsePlainNumber(number) ?? NaN;
  if (word.toLowerCase() === keyword.toLowerCase() && rest.length === 0 && value > 0 && value < Infinity) return value;
  throw lines.refusal(`should be "${keyword}" and a number, but is ${quote(text)}.`);
}
