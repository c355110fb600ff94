/** Square QAM of unit mean power, Gray-coded along each axis. */
import { range } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';

export const MODULATIONS = ['qpsk', '16-qam', '64-qam'] as const;

export type Modulation = (typeof MODULATIONS)[number];

export const BITS_PER_SYMBOL: Readonly<Record<Modulation, number>> = { qpsk: 2, '16-qam': 4, '64-qam': 6 };

export class Constellation {
  readonly bits: number;
  /** Along one axis. */
  readonly levels: number;
  /** From a point to the nearest decision boundary. */
  readonly margin: number;
  readonly points: readonly Complex[];

  constructor(modulation: Modulation) {
    this.bits = BITS_PER_SYMBOL[modulation];
    this.levels = 1 << (this.bits / 2);
    this.margin = Math.sqrt(1.5 / (this.levels ** 2 - 1));
    const axis = range(this.levels).map((level) => this.margin * (2 * level + 1 - this.levels));
    this.points = axis.flatMap((re) => axis.map((im) => ({ re, im })));
  }

  nearest({ re, im }: Complex): Complex {
    return this.points[this.levelOf(re) * this.levels + this.levelOf(im)];
  }

  /** How many bits differ between the decisions on two values of I, or of Q. */
  bitErrors(a: number, b: number): number {
    const differing = this.levelOf(a) ^ this.levelOf(b);
    const gray = differing ^ (differing >> 1);
    return (gray & 1) + ((gray >> 1) & 1) + (gray >> 2);
  }

  private levelOf(value: number): number {
    return Math.min(Math.max(Math.floor((value / this.margin + this.levels) / 2), 0), this.levels - 1);
  }
}
