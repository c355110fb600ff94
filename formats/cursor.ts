import type { Contents } from './contents.js';

export type ByteOrder = 'little' | 'big';

/** Reads the fields of a binary structure in turn, and refuses the file where one runs past the end. */
export class Cursor {
  private offset = 0;

  /** @param part what the bytes are, for the error: `the header`, `"iq"` */
  constructor(
    private readonly bytes: Buffer,
    private readonly contents: Contents,
    private readonly part: string,
    readonly order: ByteOrder = 'little',
  ) {}

  get remaining(): number {
    return this.bytes.length - this.offset;
  }

  /** A view of the next bytes. */
  take(length: number): Buffer {
    if (length > this.remaining) {
      throw this.contents.damaged(`${this.part} ends at least ${length - this.remaining} bytes early`);
    }
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  skip(length: number): this {
    this.take(length);
    return this;
  }

  uint(width: 1 | 2 | 4 | 8): number {
    const field = this.take(width);
    const little = this.order === 'little';
    if (width === 8) return Number(little ? field.readBigUInt64LE() : field.readBigUInt64BE());
    return little ? field.readUIntLE(0, width) : field.readUIntBE(0, width);
  }
}
