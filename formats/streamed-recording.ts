import { sizeOf, type Shape } from '../core/arrays.js';
import type { Warning } from '../core/errors.js';
import type { StoredArray } from './array-file.js';
import { Contents } from './contents.js';
import type { FormatSettings } from './format-settings.js';
import { MAX_UNSTREAMED_BYTES } from './limits.js';
import { fileSize, loadSpans } from './load.js';
import { readers } from './read.js';
import type { ArrayOnDisk } from './reader.js';

/** Holds any signature, and any header that NumPy writes for plain numbers. */
const HEAD_BYTES = 1 << 17;
/** Over all channels: 1 MiB of complex doubles, which stays in the processor's cache. */
const BLOCK_VALUES = 1 << 16;

/** A file of one array that is read a block at a time, so that its length costs no memory. */
export class StreamedRecording {
  readonly name: string;
  readonly shape: Shape;
  readonly timeAxis: number;
  /** Of each channel. */
  readonly samples: number;
  readonly channels: number;
  /** It grows as blocks are read. */
  readonly warnings: Warning[];

  /** Undefined for a file that must be read whole, or whose samples take no more than `aboveBytes`. */
  static async open(
    path: string,
    settings?: FormatSettings,
    aboveBytes = MAX_UNSTREAMED_BYTES,
  ): Promise<StreamedRecording | undefined> {
    const [size, contents] = [await fileSize(path), new Contents(path, settings)];
    if (size === 0) return undefined;
    const head = loadSpans(path, [{ start: 0, length: Math.min(size, HEAD_BYTES) }]);
    const array = await readers.find((reader) => reader.recognises(head, contents))?.locate?.(head, size, contents);
    return array && array.bytes > aboveBytes ? new StreamedRecording(path, array, contents) : undefined;
  }

  private constructor(
    readonly path: string,
    private readonly array: ArrayOnDisk,
    contents: Contents,
  ) {
    ({ name: this.name, shape: this.shape, timeAxis: this.timeAxis } = array);
    this.samples = this.shape[this.timeAxis];
    this.channels = sizeOf(this.shape) / this.samples;
    this.warnings = [...contents.finish().warnings];
  }

  /** Reads all of the file, if it has a checksum. */
  async verify(): Promise<void> {
    await this.array.verify?.();
  }

  /** `count` samples of each channel, or as many as are left. The axes are those of the whole array. */
  read(first: number, count: number): StoredArray {
    const contents = new Contents(this.path);
    contents.add(this.name, this.array.read(first, Math.min(count, this.samples - first), contents));
    const { arrays, warnings } = contents.finish();
    this.warnings.push(...warnings.filter(({ code }) => !this.warnings.some((known) => known.code === code)));
    return arrays[this.name];
  }

  /** The samples from `first` up to `end`. */
  *blocks(first = 0, end = this.samples): Generator<StoredArray> {
    const count = Math.ceil(BLOCK_VALUES / this.channels);
    for (let at = first; at < end; at += count) yield this.read(at, Math.min(count, end - at));
  }
}
