/** A phase shifter's true codes or a surface's states, from a Touchstone file for each setting of it. */
import { basename, dirname, join } from 'node:path';
import { range, toComplex, valueAt } from '../../../core/arrays.js';
import { powerOf, type Complex } from '../../../core/complex.js';
import type { KeyPath } from '../../../core/errors.js';
import { phasor, phaseTurns, powerToDb } from '../../../core/portable-math.js';
import { badSetting } from '../../../core/validation.js';
import { formatHz } from '../../../drivers/ranges.js';
import type { CodeTable, PhaseStates } from '../../../drivers/roles/code-table.js';
import type { ReflectionTable } from '../../../drivers/roles/surface.js';
import { readArrays } from '../../../formats/read.js';
import type { RigFiles } from '../data-files.js';

const MAX_BITS = 12;
/** Codes × frequencies. */
const MAX_SURFACE_VALUES = 1 << 18;

/** An S-parameter against a frequency or a control value, which ascends. */
interface Curve {
  readonly at: ArrayLike<number>;
  readonly valueOf: (index: number) => Complex;
}

export interface TableRequest {
  readonly table: CodeTable;
  readonly bits: number;
  readonly carrierHz: number;
  readonly path: KeyPath;
}

type Parameter = CodeTable['parameter'];

interface Measurements {
  /** Those of the first file that all the files cover. */
  readonly frequenciesHz: readonly number[];
  /** By code. */
  statesAt(frequencyHz: number): Complex[];
}

/** The strongest code has a gain of 1, and code 0 a phase of 0. */
export async function readCodeTable(request: TableRequest, sources: RigFiles): Promise<PhaseStates> {
  const { table, bits, carrierHz, path } = request;
  if (bits > MAX_BITS) {
    throw badSetting(path, `is given for ${bits} phase bits.`, `Set beamformer.phaseBits, to at most ${MAX_BITS}.`);
  }
  if (table.parameter === 's11')
    throw badSetting([...path, 'parameter'], 'is s11.', 'A phase shifter is measured by s21.');
  const states = (await readMeasurements(request, 's21', sources)).statesAt(carrierHz);
  const [strongest, weakest] = [Math.max(...states.map(powerOf)), Math.min(...states.map(powerOf))];
  if (weakest === 0) throw badSetting(path, 'names a file whose S21 is zero.', 'Measure from port 1 to port 2.');
  return states.flatMap((state) => {
    const { re, im } = phasor(phaseTurns(state) - phaseTurns(states[0]), Math.sqrt(powerOf(state) / strongest));
    return [re, im];
  });
}

/** As the files have them, since a surface's loss and phase count against the paths that pass it by. */
export async function readSurfaceStates(request: TableRequest, sources: RigFiles): Promise<ReflectionTable> {
  const { table, bits, carrierHz, path } = request;
  const measured = await readMeasurements(request, table.parameter, sources);
  const frequenciesHz = [...new Set([...measured.frequenciesHz, carrierHz])].sort((a, b) => a - b);
  if (frequenciesHz.length << bits > MAX_SURFACE_VALUES) {
    const cure = `For ${1 << bits} codes, export at most ${(MAX_SURFACE_VALUES >> bits) - 1}.`;
    throw badSetting(path, `names files of ${measured.frequenciesHz.length} frequencies.`, cure);
  }
  const byFrequency = frequenciesHz.map((frequencyHz) => measured.statesAt(frequencyHz));
  if (byFrequency.flat().some((state) => powerOf(state) === 0)) {
    throw badSetting(path, 'names a file whose reflection is zero.', 'Check that parameter names what was measured.');
  }
  const states = range(1 << bits).map((code) => ({
    gainDb: byFrequency.map((row) => powerToDb(powerOf(row[code]))),
    phaseDeg: byFrequency.map((row) => 360 * phaseTurns(row[code])),
  }));
  return { frequenciesHz, states };
}

async function readMeasurements(request: TableRequest, parameter: Parameter, sources: RigFiles): Promise<Measurements> {
  const files = await numberedFiles(sources.rig.resolve(request.table.files), sources);
  const numbers = files.map(({ number }) => number);
  const controls = controlsOf(numbers, request);
  const sweeps: Curve[] = [];
  for (const { file } of files) sweeps.push(await readSweep(file, parameter, request, sources));
  return {
    frequenciesHz: Array.from(sweeps[0].at).filter((frequencyHz) =>
      sweeps.every((sweep) => covers(sweep, frequencyHz)),
    ),
    statesAt(frequencyHz) {
      const values = sweeps.map((sweep) => interpolate(sweep, frequencyHz));
      return controls.map((control) => interpolate({ at: numbers, valueOf: (index) => values[index] }, control));
    },
  };
}

async function numberedFiles(pattern: string, { data }: RigFiles): Promise<{ file: string; number: number }[]> {
  const [before, after] = basename(pattern).split('*');
  return (await data.list(dirname(pattern)))
    .flatMap((name) => {
      const middle = name.slice(before.length, name.length - after.length);
      const matches = name.startsWith(before) && name.endsWith(after) && /^-?\d+(\.\d+)?$/.test(middle);
      return matches ? [{ file: join(dirname(pattern), name), number: Number(middle) }] : [];
    })
    .sort((a, b) => a.number - b.number);
}

/** The control value of each code. */
function controlsOf(numbers: readonly number[], { table: { files, control }, bits, path }: TableRequest): number[] {
  const codes = 1 << bits;
  if (numbers.length < 2) {
    throw badSetting(
      path,
      `finds ${numbers.length} files as ${files}.`,
      'Check the path, which starts at the rig file.',
    );
  }
  const repeated = numbers.find((number, index) => number === numbers[index - 1]);
  if (repeated !== undefined) throw badSetting(path, `finds two files for ${repeated}.`, 'Remove one.');
  const [first, last] = [numbers[0], numbers[numbers.length - 1]];
  if (!control) {
    if (numbers.length === codes) return [...numbers];
    const cure = `Give a file for each code, or say what the codes span, such as "control: [${first}, ${last}]".`;
    throw badSetting(path, `finds ${numbers.length} files, for ${codes} codes.`, cure);
  }
  if (control.some((value) => value < first || value > last)) {
    throw badSetting([...path, 'control'], `is ${control.join(' to ')}.`, `The files go from ${first} to ${last}.`);
  }
  return range(codes).map((code) => control[0] + ((control[1] - control[0]) * code) / (codes - 1));
}

/** @param parameter by default the only one, of a file with one port */
async function readSweep(
  file: string,
  parameter: Parameter,
  { carrierHz, path }: TableRequest,
  { data }: RigFiles,
): Promise<Curve> {
  const { frequencyHz, s } = (await data.read(file, readArrays)).arrays;
  const row = parameter === 's21' ? 1 : 0;
  if (frequencyHz?.kind !== 'real' || s?.shape.length !== 3 || s.shape[1] <= row || !s.data.every(Number.isFinite)) {
    throw badSetting(
      path,
      `names ${file}, which holds no S${row + 1}1.`,
      `Give Touchstone files${row ? ' of two ports' : ''}.`,
    );
  }
  const [at, parameters, ports] = [frequencyHz.data, toComplex(s), s.shape[1]];
  if (!parameter && ports > 1) {
    const cure = 'Say which holds the reflection: "parameter: s11", or "parameter: s21" between two horns.';
    throw badSetting(path, `names ${file}, which has ${ports} ports.`, cure);
  }
  const sweep = { at, valueOf: (index: number) => valueAt(parameters, (index * ports + row) * ports) };
  if (covers(sweep, carrierHz)) return sweep;
  const problem = `names ${file}, which goes from ${formatHz(at[0])} to ${formatHz(at[at.length - 1])}.`;
  throw badSetting(path, problem, `Measure it at the carrier, ${formatHz(carrierHz)}.`);
}

function covers({ at }: Curve, x: number): boolean {
  return x >= at[0] && x <= at[at.length - 1];
}

/** In size and in phase, the short way round. */
function interpolate({ at, valueOf }: Curve, x: number): Complex {
  let [next, last] = [0, at.length - 1];
  while (next < last) {
    const middle = (next + last) >> 1;
    if (at[middle] < x) next = middle + 1;
    else last = middle;
  }
  if (next === 0) return valueOf(0);
  const [a, b, share] = [valueOf(next - 1), valueOf(next), (x - at[next - 1]) / (at[next] - at[next - 1])];
  const step = phaseTurns(b) - phaseTurns(a);
  const size = (1 - share) * Math.sqrt(powerOf(a)) + share * Math.sqrt(powerOf(b));
  return phasor(phaseTurns(a) + share * (step - Math.round(step)), size);
}
