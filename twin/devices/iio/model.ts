/** The tree of devices, channels and attributes that Linux shows of its industrial I/O hardware. */

export const ERRNO = {
  ENOENT: 2,
  ENXIO: 6,
  EBADF: 9,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  ENODEV: 19,
  EINVAL: 22,
  EOPNOTSUPP: 95,
  ETIMEDOUT: 110,
} as const;

/** A kernel driver's refusal. The client gets its number, negated. */
export class KernelError extends Error {
  constructor(readonly kind: keyof typeof ERRNO) {
    super(kind);
  }
}

export interface Attribute {
  read?(): string | number;
  write?(text: string): void;
}

export type Attributes = Readonly<Record<string, Attribute>>;

export interface Channel {
  readonly id: string;
  readonly type: 'input' | 'output';
  readonly name?: string;
  /** Of a channel that streams. */
  readonly scan?: { readonly index: number; readonly format: string };
  readonly attributes: Attributes;
}

export interface Device {
  readonly name: string;
  readonly label?: string;
  readonly channels: readonly Channel[];
  readonly attributes?: Attributes;
  readonly debugAttributes?: Attributes;
  sampleRateHz?(): number;
  /** Fills one buffer with what arrives from now on: frames of the channels in the mask. */
  fill?(samples: number, mask: number): Uint8Array;
  /** Plays frames of all its channels over and over, or with none stops that. */
  loop?(frames?: Buffer): void;
}

export interface Context {
  readonly attributes: Readonly<Record<string, string>>;
  readonly devices: readonly Device[];
}

export function idOf({ devices }: Context, device: Device): string {
  return `iio:device${devices.indexOf(device)}`;
}

export const constant = (value: string): Attribute => ({ read: () => value });

/** Refuses text that is not a decimal number within the limits. */
export function decimal(text: string, low: number, high: number): number {
  const value = /^[-+]?\d+(\.\d*)?( ?dB)?$/.test(text) ? parseFloat(text) : NaN;
  if (!(value >= low && value <= high)) throw new KernelError('EINVAL');
  return value;
}

export function whole(text: string, low: number, high: number): number {
  if (text.includes('.')) throw new KernelError('EINVAL');
  return decimal(text, low, high);
}

/** An attribute that holds a whole number. */
export class Setting implements Attribute {
  constructor(
    public value: number,
    private readonly limits: readonly [number, number] = [0, 1],
    private readonly onWrite?: () => void,
  ) {}

  read(): number {
    return this.value;
  }

  write(text: string): void {
    this.value = whole(text, ...this.limits);
    this.onWrite?.();
  }
}

/** An attribute that holds one of a few words, at first the first. */
export class Choice implements Attribute {
  value: string;

  constructor(private readonly words: readonly string[]) {
    this.value = words[0];
  }

  read(): string {
    return this.value;
  }

  write(text: string): void {
    if (!this.words.includes(text)) throw new KernelError('EINVAL');
    this.value = text;
  }
}
