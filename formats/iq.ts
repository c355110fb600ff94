/** Interleaved samples, with their type named as in SigMF. */
import { permuteAxes, type NumericArray } from '../core/arrays.js';
import type { StoredArray } from './array-file.js';
import type { Contents } from './contents.js';
import { lengthOf, loadSpans, type Span } from './load.js';
import { unpackNumbers, widthOf, type NumberType } from './numbers.js';
import type { ArrayOnDisk } from './reader.js';

const KINDS: Readonly<Record<string, string>> = { f: 'float', i: 'int', u: 'uint' };

export interface IqLayout {
  /** Matches `IQ_TYPE`. With no byte order it is little-endian. */
  readonly datatype: string;
  readonly channels: number;
}

function partTypeOf(datatype: string): NumberType {
  return `${KINDS[datatype[1]]}${parseInt(datatype.slice(2))}` as NumberType;
}

/** The bytes of one sample of every channel. */
export function frameBytesOf({ datatype, channels }: IqLayout): number {
  return channels * (datatype.startsWith('c') ? 2 : 1) * widthOf(partTypeOf(datatype));
}

function countSamples(bytes: number, layout: IqLayout, contents: Contents): number {
  const samples = bytes / frameBytesOf(layout);
  if (Number.isInteger(samples) && samples > 0) return samples;
  const each = `${frameBytesOf(layout)} bytes (${layout.channels} × ${layout.datatype})`;
  const problem = `has ${bytes} bytes of samples, which do not fill one or more samples of ${each}.`;
  throw contents.refusal('FILE_DAMAGED', problem, 'It is cut short, or has another type or number of channels.');
}

/** @param spans where the samples lie in the file at `path` */
export function locateIq(path: string, spans: readonly Span[], layout: IqLayout, contents: Contents): ArrayOnDisk {
  const [bytes, frameBytes] = [lengthOf(spans), frameBytesOf(layout)];
  return {
    name: 'samples',
    shape: [layout.channels, countSamples(bytes, layout, contents)],
    timeAxis: 1,
    bytes,
    read: (first, count, block) =>
      unpackIq(loadSpans(path, partOf(spans, first * frameBytes, (first + count) * frameBytes)), layout, block),
  };
}

/** Where the bytes from `from` up to `to` lie, counted as if the spans were joined. */
function partOf(spans: readonly Span[], from: number, to: number): Span[] {
  const parts: Span[] = [];
  let passed = 0;
  for (const { start, length } of spans) {
    const [low, high] = [Math.max(from - passed, 0), Math.min(to - passed, length)];
    if (low < high) parts.push({ start: start + low, length: high - low });
    passed += length;
  }
  return parts;
}

/** [channels, samples], with integers as fractions of full scale. */
export function unpackIq(bytes: Buffer, layout: IqLayout, contents: Contents): StoredArray {
  const { datatype, channels } = layout;
  const samples = countSamples(bytes.length, layout, contents);
  const type = partTypeOf(datatype);
  const data = unpackNumbers('samples', { type, order: datatype.endsWith('_be') ? 'big' : 'little', bytes }, contents);
  if (type.includes('int')) {
    const fullScale = 2 ** (8 * widthOf(type) - 1);
    const middle = type.startsWith('u') ? fullScale : 0;
    for (let i = 0; i < data.length; i++) data[i] = (data[i] - middle) / fullScale;
  }
  const kind = datatype.startsWith('c') ? 'complex' : 'real';
  const bits = (type === 'float32' || widthOf(type) < 4 ? 32 : 64) * (kind === 'complex' ? 2 : 1);
  const array = permuteAxes<NumericArray>({ kind, shape: [samples, channels], data }, [1, 0]);
  return { ...array, dtype: `${kind === 'complex' ? 'complex' : 'float'}${bits}` };
}
