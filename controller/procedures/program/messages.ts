/** The client protocol's messages: a line of JSON, and then the bytes of the arrays that it lists. */
import { z } from 'zod';
import { complexArray, isNumericArray, realArray, sizeOf, type NumericArray } from '../../../core/arrays.js';
import { InputError, messageOf } from '../../../core/errors.js';
import { isRecord, toJsonText } from '../../../core/json.js';
import { RecentValues } from '../../../core/memo.js';
import { bytesOf, MAX_CAPTURE_BYTES } from '../../../core/samples.js';
import { validate } from '../../../core/validation.js';

const MAX_LINE_BYTES = 1 << 20;
const MAX_REMEMBERED_CHARACTERS = 256;
const NEWLINE = 10;
const BYTES_A_VALUE = { int32: 4, float64: 8, complex128: 16 } as const;

const formSchema = z.strictObject({
  dtype: z.enum(['int32', 'float64', 'complex128']),
  shape: z.array(z.int().min(0)).max(8),
});
const headSchema = z.strictObject({
  call: z.string(),
  args: z.custom<Record<string, unknown>>(isRecord, 'It must be a JSON object.').optional(),
  arrays: z.record(z.string(), formSchema).optional(),
});

type ArrayForm = z.output<typeof formSchema>;
type Head = z.output<typeof headSchema>;

/** A loop sends the same few lines again and again, and checking one costs more than its call. */
const heads = new RecentValues<string, Head>(16);

export interface Request {
  readonly call: string;
  /** With the arrays among them. */
  readonly args: Readonly<Record<string, unknown>>;
}

export function badMessage(problem: string): InputError {
  const cure = 'Follow docs/client-protocol.md.';
  return new InputError({ code: 'BAD_MESSAGE', problem: `The client broke the protocol: ${problem}`, cure });
}

/** Cuts a connection's bytes into requests. After it has thrown, no later request can be found. */
export class RequestReader {
  private chunks: Buffer[] = [];
  private bytes = 0;
  /** Set while its arrays are arriving. */
  private head?: Head;
  private arrayBytes = 0;

  /** @param takesArrays false for a stranger, who must not be able to claim memory */
  *read(chunk: Buffer, takesArrays: () => boolean): Generator<Request> {
    for (let rest = chunk; rest.length > 0;) {
      const wanted = this.head ? this.arrayBytes - this.bytes : rest.indexOf(NEWLINE) + 1 || Infinity;
      const isWhole = wanted <= rest.length;
      this.chunks.push(rest.subarray(0, wanted));
      this.bytes += Math.min(wanted, rest.length);
      rest = rest.subarray(wanted);
      if (!this.head && this.bytes > MAX_LINE_BYTES) throw badMessage(`a line has over ${MAX_LINE_BYTES} bytes.`);
      if (!isWhole) return;
      if (!this.head) {
        const line = this.take().toString();
        this.head = line.length <= MAX_REMEMBERED_CHARACTERS ? heads.get(line, () => parseHead(line)) : parseHead(line);
        this.arrayBytes = Object.values(this.head.arrays ?? {}).reduce((sum, form) => sum + byteCountOf(form), 0);
        const limit = takesArrays() ? MAX_CAPTURE_BYTES : 0;
        if (this.arrayBytes > limit) throw badMessage(`its arrays have ${this.arrayBytes} bytes, of ${limit} allowed.`);
        if (this.arrayBytes > 0) continue;
      }
      const { head } = this;
      this.head = undefined;
      yield requestOf(head, this.take());
    }
  }

  private take(): Buffer {
    const { chunks } = this;
    this.chunks = [];
    this.bytes = 0;
    return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
  }
}

function parseHead(line: string): Head {
  try {
    return validate(headSchema, JSON.parse(line), ['request']);
  } catch (error) {
    throw badMessage(error instanceof SyntaxError ? 'a line is not JSON.' : messageOf(error));
  }
}

function byteCountOf({ dtype, shape }: ArrayForm): number {
  return sizeOf(shape) * BYTES_A_VALUE[dtype];
}

function requestOf({ call, args: written, arrays = {} }: Head, bytes: Buffer): Request {
  const args = { ...written };
  let start = 0;
  for (const [name, form] of Object.entries(arrays)) {
    // A copy, since the bytes need not be aligned.
    const { buffer } = new Uint8Array(bytes.subarray(start, (start += byteCountOf(form))));
    args[name] = arrayOf(form, buffer);
  }
  return { call, args };
}

function arrayOf({ dtype, shape }: ArrayForm, buffer: ArrayBuffer): NumericArray {
  if (dtype === 'complex128') return complexArray(shape, new Float64Array(buffer));
  return realArray(shape, new Float64Array(dtype === 'int32' ? new Int32Array(buffer) : buffer));
}

/** Those fields of the result that are a `NumericArray` or an `Int32Array` go as bytes. */
export function encodeReply({
  result,
  ...rest
}: {
  result?: object;
  error?: object;
  warnings?: object;
}): Buffer | string {
  const plain: Record<string, unknown> = {};
  const arrays: Record<string, ArrayForm> = {};
  const parts: Uint8Array[] = [];
  for (const [name, value] of Object.entries(result ?? {}) as [string, unknown][]) {
    if (value instanceof Int32Array) {
      arrays[name] = { dtype: 'int32', shape: [value.length] };
      parts.push(bytesOf(value));
    } else if (isNumericArray(value)) {
      arrays[name] = { dtype: value.kind === 'real' ? 'float64' : 'complex128', shape: [...value.shape] };
      parts.push(bytesOf(value.data));
    } else {
      plain[name] = value;
    }
  }
  const line = toJsonText({ result: result && plain, arrays: parts.length > 0 ? arrays : undefined, ...rest });
  return parts.length > 0 ? Buffer.concat([Buffer.from(`${line}\n`), ...parts]) : `${line}\n`;
}
