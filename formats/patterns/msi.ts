/** The MSI or Planet file of an antenna's maker: keywords, and the loss round a horizontal and a vertical cut. */
import type { Contents } from '../contents.js';
import { NumberLines } from '../number-lines.js';
import { peekText, quote } from '../text.js';
import type { PatternCut, PatternFile } from './pattern.js';

const DIPOLE_DBI = 2.15;
const HERTZ: Readonly<Record<string, number>> = { ghz: 1e9, mhz: 1e6, khz: 1e3, hz: 1 };

export function isMsi(bytes: Buffer): boolean {
  return /^[ \t]*(HORIZONTAL|VERTICAL)[ \t]+\d+[ \t]*\n\s*[-\d]/im.test(peekText(bytes));
}

export function readMsi(bytes: Buffer, file: Contents): PatternFile {
  const lines = new NumberLines(bytes, file, "Get the file from the antenna's maker again, or correct that line.");
  const cuts = new Map<string, PatternCut>();
  let [gainDbi, frequencyHz]: (number | undefined)[] = [];
  while (lines.peek() !== undefined) {
    const text = lines.text('a keyword');
    const [, keyword, value] = /^([a-z]\w*)\s*(.*)$/.exec(text.toLowerCase()) ?? [];
    if (!keyword) throw lines.refusal(`is ${quote(text)}, where a keyword belongs. A cut may have too many rows.`);
    if (keyword === 'horizontal' || keyword === 'vertical') {
      if (cuts.has(keyword)) throw lines.refusal(`starts a second ${keyword} cut.`, 'Keep one pattern in a file.');
      cuts.set(keyword, readCut(lines, lines.count(Number(value), 'the number of rows', 3)));
    } else if (keyword === 'gain') {
      const [, number, unit] = /^([+-]?\d*\.?\d+)\s*\(?(dbi|dbd)?\)?$/.exec(value) ?? [];
      if (!number) throw lines.refusal(`gives the gain as ${quote(value)}.`, 'Write it like "GAIN 17.5 dBi".');
      gainDbi = Number(number) + (unit === 'dbi' ? 0 : DIPOLE_DBI);
    } else if (keyword === 'frequency' && value !== '') {
      const [, low, high = low, unit = 'mhz'] = /^(\d*\.?\d+)(?:\s*-\s*(\d*\.?\d+))?\s*([gmk]?hz)?$/.exec(value) ?? [];
      if (!low)
        throw lines.refusal(`gives the frequency as ${quote(value)}.`, 'Write it in MHz, like "FREQUENCY 2450".');
      frequencyHz = (HERTZ[unit] * (Number(low) + Number(high))) / 2;
    }
  }
  const [horizontal, vertical] = [cuts.get('horizontal'), cuts.get('vertical')];
  if (!horizontal || !vertical) throw file.damaged(`it has no ${horizontal ? 'VERTICAL' : 'HORIZONTAL'} cut`);
  if (gainDbi === undefined) throw file.refusal('BAD_TEXT', 'gives no gain.', 'Add a line like "GAIN 17.5 dBi".');
  return { format: 'MSI', patterns: [{ frequencyHz, pattern: { kind: 'cuts', gainDbi, horizontal, vertical } }] };
}

function readCut(lines: NumberLines, rows: number): PatternCut {
  const [anglesDeg, lossesDb]: number[][] = [[], []];
  while (anglesDeg.length < rows) {
    const [angleDeg, lossDb] = lines.numbers(`row ${anglesDeg.length + 1} of ${rows}: an angle and a loss`, 2);
    if (angleDeg <= (anglesDeg.at(-1) ?? -Infinity) || angleDeg > (anglesDeg.at(0) ?? angleDeg) + 360) {
      throw lines.refusal(`has the angle ${angleDeg}°.`, 'The angles of a cut must ascend, within one turn.');
    }
    // Rounding may leave a little, but a cut of gains would turn the pattern inside out.
    if (lossDb < -1) throw lines.refusal(`has a loss of ${lossDb} dB.`, 'Give each loss as dB below GAIN, from 0 up.');
    anglesDeg.push(angleDeg);
    lossesDb.push(lossDb);
  }
  if (anglesDeg[rows - 1] === anglesDeg[0] + 360) return { anglesDeg, lossesDb };
  return { anglesDeg: [...anglesDeg, anglesDeg[0] + 360], lossesDb: [...lossesDb, lossesDb[0]] };
}
