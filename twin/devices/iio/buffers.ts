import { range } from '../../../core/arrays.js';
import { KernelError, type Device } from './model.js';

/** What the kernel has for all the buffers of one stream. */
const MAX_QUEUED_SAMPLES = 1 << 23;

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
    const streams = device.channels.reduce((all, { scan }) => (scan ? all | (1 << scan.index) : all), 0);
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
