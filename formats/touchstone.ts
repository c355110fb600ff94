/** Network analysers' S parameters (IBIS Open Forum, "Touchstone File Format Specification", versions 1.1 and 2). */
import { complexArray, realArray, setValue } from '../core/arrays.js';
import type { Complex } from '../core/complex.js';
import { dbToAmplitude, phasor } from '../core/portable-math.js';
import type { Contents } from './contents.js';
import { clearNoValues } from './no-value.js';
import type { Reader } from './reader.js';
import { peekText, readText } from './text.js';
import { parseTouchstone, type DataLine, type Network, type PairFormat } from './touchstone-lines.js';

const NOISE_LINE_VALUES = 5;

const TO_COMPLEX: Readonly<Record<PairFormat, (first: number, second: number) => Complex>> = {
  ri: (re, im) => ({ re, im }),
  ma: (magnitude, degrees) => phasor(degrees / 360, magnitude),
  db: (db, degrees) => phasor(degrees / 360, db === -Infinity ? 0 : dbToAmplitude(db)),
};

export const touchstone: Reader = {
  name: 'Touchstone',
  recognises(bytes, { path }) {
    const signature = /^[ \t]*(\[version\][ \t]+2|#[ \t]*[kmg]?hz[ \t]+[syzgh][ \t]+(ri|ma|db)\b)/im;
    return portsInName(path) !== undefined || signature.test(peekText(bytes));
  },
  read(bytes, contents) {
    const network = parseTouchstone(readText(bytes, contents), contents);
    const ports = network.ports ?? portsInName(contents.path) ?? portsInData(network.lines, contents);
    const records = gatherRecords(network, ports, contents);
    const placeOf = (index: number): string => `frequency ${Math.floor(index / records[0].length) + 1}`;
    const values = Float64Array.from(records.flat());
    clearNoValues(values, placeOf, contents);
    contents.reserve(records.length * ports * ports * 2 * Float64Array.BYTES_PER_ELEMENT);

    const s = complexArray([records.length, ports, ports]);
    const places = placesOf(network, ports, contents);
    records.forEach((record, frequency) => {
      places.forEach(([row, column], pair) => {
        const at = frequency * record.length + 1 + 2 * pair;
        const value = TO_COMPLEX[network.format](values[at], values[at + 1]);
        setValue(s, (frequency * ports + row) * ports + column, value);
        if (network.matrix !== 'full') setValue(s, (frequency * ports + column) * ports + row, value);
      });
    });
    // Rounded, because 2.45 GHz times 10⁹ need not come out whole.
    const frequencyHz = Float64Array.from(records, ([value]) => Number((value * network.unitHz).toPrecision(15)));
    contents.add('frequencyHz', { ...realArray([records.length], frequencyHz), dtype: 'float64' });
    contents.add('s', { ...s, dtype: 'complex128' });
  },
};

function portsInName(path: string): number | undefined {
  const match = /\.[syzgh]([1-9]\d*)p$/i.exec(path);
  return match ? Number(match[1]) : undefined;
}

/** Only a line that starts with a frequency has an odd number of values. */
function portsInData(lines: readonly DataLine[], contents: Contents): number {
  const next = lines.findIndex(({ values }, index) => index > 0 && values.length % 2 === 1);
  const count = lines.slice(0, next < 0 ? undefined : next).reduce((sum, { values }) => sum + values.length, 0);
  const ports = Math.sqrt((count - 1) / 2);
  if (ports >= 1 && Number.isInteger(ports)) return ports;
  const problem = `has ${count} values for its first frequency, which fits no number of ports.`;
  throw contents.refusalAt(lines[0].number, problem, 'Copy it again, under a name that ends in .s2p for 2 ports.');
}

/** For each frequency: its value, and then its pairs. */
function gatherRecords(network: Network, ports: number, contents: Contents): number[][] {
  const length = 1 + (network.matrix === 'full' ? 2 * ports * ports : ports * (ports + 1));
  const needs = `${ports} port${ports === 1 ? ' needs' : 's need'} ${length}`;
  const records: number[][] = [];
  let open: DataLine | undefined;
  for (const line of ports === 2 && network.ports === undefined ? withoutNoise(network.lines) : network.lines) {
    // Rows break between pairs, so an odd line that does not finish the open record starts the next one too soon.
    if (open && line.values.length % 2 === 1 && network.ports === undefined) break;
    open ??= { number: line.number, values: [] };
    for (const value of line.values) open.values.push(value);
    if (open.values.length > length) break;
    if (open.values.length < length) continue;
    records.push(open.values);
    open = undefined;
  }
  if (open) {
    const problem = `has ${open.values.length} values for the frequency that starts here, where ${needs}.`;
    throw contents.refusalAt(open.number, problem, 'It is cut short or damaged there, or has another number of ports.');
  }
  if (network.frequencies !== undefined && network.frequencies !== records.length) {
    throw contents.damaged(`[Number of Frequencies] is ${network.frequencies}, but it holds ${records.length}`);
  }
  return records;
}

/** In version 1, a two-port's noise parameters start where the frequency stops rising. */
function withoutNoise(lines: readonly DataLine[]): readonly DataLine[] {
  const start = lines.findLastIndex(({ values }) => values.length !== NOISE_LINE_VALUES) + 1;
  const isNoise = start > 0 && start < lines.length && lines[start].values[0] <= lines[start - 1].values[0];
  return isNoise ? lines.slice(0, start) : lines;
}

/** The row and column of each pair in a record. */
function placesOf(network: Network, ports: number, contents: Contents): [number, number][] {
  const { matrix, twoPortOrder } = network;
  if (ports === 2 && matrix === 'full' && network.ports !== undefined && twoPortOrder === undefined) {
    contents.warn('ORDER_ASSUMED', 'has no [Two-Port Data Order]. S21 is taken to come before S12.');
  }
  const byColumns = ports === 2 && matrix === 'full' && twoPortOrder !== '12_21';
  const places: [number, number][] = [];
  for (let row = 0; row < ports; row++) {
    const end = matrix === 'lower' ? row + 1 : ports;
    for (let column = matrix === 'upper' ? row : 0; column < end; column++) {
      places.push(byColumns ? [column, row] : [row, column]);
    }
  }
  return places;
}
