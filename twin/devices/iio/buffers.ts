import { range } from '../../../core/arrays.js';
import { KernelError, type Device } from './model.js';

/** What the kernel has for all the buffers of one stream. */
const MAX_QUEUED_SAMPLES = 1 << 23;

/** The DMA moves multiples of this, and drops what is left of a buffer. */
const DMA_STEP_BYTES = 8;
const WORD_BYTES = 2;

function maskOfAll({ channels }: Device): number {
  return channels.reduce((all, { scan }) => (scan ? all | (1 << scan.index) : all), 0);
}

/** A cyclic buffer, which takes its samples once. */
export class LoopedBuffer {
  readonly byteLength: number;
  private isWritten = false;

  constructor(
    private readonly device: Device,
    samples: number,
    mask: number,
  ) {
    if (!device.loop || mask !== maskOfAll(device)) throw new KernelError('EINVAL');
    if (samples > MAX_QUEUED_SAMPLES) throw new KernelError('ENOMEM');
    this.byteLength = samples * WORD_BYTES * device.channels.filter(({ scan }) => scan).length;
  }

  write(frames: Buffer): void {
    const moved = frames.length - (frames.length % DMA_STEP_BYTES);
    if (this.isWritten) throw new KernelError('EBUSY');
    if (moved === 0) throw new KernelError('EINVAL');
    this.isWritten = true;
    this.device.loop?.(frames.subarray(0, moved));
  }

  close(): void {
    this.device.loop?.();
  }
}

/** The kernel's queue of buffers. Each is filled when it is queued, so it may be old by the time it is read. */
export class BufferQueue {
  /** How long one buffer takes to fill. */
  readonly fillMs: number;
  private readonly filled: Uint8Array[];
  private readonly fill: () => Uint8Array;

  constructor(
    device: Device,
    samples: number,
    readonly mask: number,
    count: number,
  ) {
    const streams = maskOfAll(device);
    const fill = device.fill?.bind(device);
    if (!fill || (mask & streams) === 0) throw new KernelError('EINVAL');
    if (samples * count > MAX_QUEUED_SAMPLES) throw new KernelError('ENOMEM');
    this.fillMs = (1000 * samples) / (device.sampleRateHz?.() ?? Infinity);
    this.mask &= streams;
    this.fill = () => fill(samples, this.mask);
    this.filled = range(count).map(this.fill);
  }

  /** Gives the oldest buffer, and queues it again. */
  next(): Uint8Array {
    this.filled.push(this.fill());
    return this.filled.splice(0, 1)[0];
  }
}
