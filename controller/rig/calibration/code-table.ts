/** A phase shifter's true codes, from a Touchstone file for each setting of it. */
import { basename, dirname, join } from 'node:path';
import { range, toComplex, valueAt } from '../../../core/arrays.js';
import { powerOf, type Complex } from '../../../core/complex.js';
import type { KeyPath } from '../../../core/errors.js';
import { phasor, phaseTurns } from '../../../core/portable-math.js';
import { badSetting } from '../../../core/validation.js';
import { formatHz } from '../../../drivers/ranges.js';
import type { CodeTable, PhaseStates } from '../../../drivers/roles/code-table.js';
import { readArrays } from '../../../formats/read.js';
import type { RigFiles } from '../data-files.js';

const MAX_BITS = 12;

/** S21 against a frequency or a control value, which ascends. */
interface Curve {
  readonly at: ArrayLike<number>;
  readonly valueOf: (index: number) => Complex;
}

export interface TableRequest {
  readonly table: CodeTable;
  readonly phaseBits: number;
  readonly carrierHz: number;
  readonly path: KeyPath;
}

/** The strongest code has a gain of 1, and code 0 a phase of 0. */
export async function readCodeTable(request: TableRequest, sources: RigFiles): Promise<PhaseStates> {
  const { table, phaseBits, carrierHz, path } = request;
  if (phaseBits > MAX_BITS) {
    throw badSetting(
      path,
      `is given for ${phaseBits} phase bits.`,
      `Set beamformer.phaseBits, to at most ${MAX_BITS}.`,
    );
  }
  const files = await numberedFiles(sources.rig.resolve(table.files), sources);
  const controls = controlsOf(
    files.map(({ number }) => number),
    request,
  );
  const atCarrier: Complex[] = [];
  for (const { file } of files) atCarrier.push(await readS21(file, carrierHz, path, sources));
  const curve = { at: files.map(({ number }) => number), valueOf: (index: number) => atCarrier[index] };
  const states = controls.map((control) => interpolate(curve, control));
  const [strongest, weakest] = [Math.max(...states.map(powerOf)), Math.min(...states.map(powerOf))];
  if (weakest === 0) throw badSetting(path, 'names a file whose S21 is zero.', 'Measure from port 1 to port 2.');
  return states.flatMap((state) => {
    const { re, im } = phasor(phaseTurns(state) - phaseTurns(states[0]), Math.sqrt(powerOf(state) / strongest));
    return [re, im];
  });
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
function controlsOf(
  numbers: readonly number[],
  { table: { files, control }, phaseBits, path }: TableRequest,
): number[] {
  const codes = 1 << phaseBits;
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

async function readS21(file: string, carrierHz: number, path: KeyPath, { data }: RigFiles): Promise<Complex> {
  const { frequencyHz, s } = (await data.read(file, readArrays)).arrays;
  if (frequencyHz?.kind !== 'real' || s?.shape.length !== 3 || s.shape[1] < 2 || !s.data.every(Number.isFinite)) {
    throw badSetting(path, `names ${file}, which holds no S21.`, 'Give Touchstone files of two ports.');
  }
  const [at, parameters, ports] = [frequencyHz.data, toComplex(s), s.shape[1]];
  const [lowHz, highHz] = [at[0], at[at.length - 1]];
  if (!(carrierHz >= lowHz && carrierHz <= highHz)) {
    const problem = `names ${file}, which goes from ${formatHz(lowHz)} to ${formatHz(highHz)}.`;
    throw badSetting(path, problem, `Measure the shifter at the carrier, ${formatHz(carrierHz)}.`);
  }
  return interpolate({ at, valueOf: (index) => valueAt(parameters, (index * ports + 1) * ports) }, carrierHz);
}

/** In size and in phase, the short way round. */
function interpolate({ at, valueOf }: Curve, x: number): Complex {
  let next = 0;
  while (next < at.length - 1 && at[next] < x) next++;
  if (next === 0) return valueOf(0);
  const [a, b, share] = [valueOf(next - 1), valueOf(next), (x - at[next - 1]) / (at[next] - at[next - 1])];
  const step = phaseTurns(b) - phaseTurns(a);
  const size = (1 - share) * Math.sqrt(powerOf(a)) + share * Math.sqrt(powerOf(b));
  return phasor(phaseTurns(a) + share * (step - Math.round(step)), size);
}
