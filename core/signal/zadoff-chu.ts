import { complexArray, tabulate, type ComplexVector } from '../arrays.js';
import { phasor } from '../portable-math.js';

/**
 * The Zadoff-Chu sequence exp(−jπ u n (n + N mod 2) / N) of length N and root u, for n = 0 … N − 1.
 * Its cyclic shifts are orthogonal where u and N are coprime. At even N, root −1 is the rising chirp exp(jπ n² / N).
 */
export function zadoffChu(length: number, root: number): ComplexVector {
  const period = 2 * length;
  // Reduced as integers, so that the phase is as exact at the end of a long sequence as at its start.
  return tabulate([length], (n) => phasor(-((root * ((n * (n + (length % 2))) % period)) % period) / period));
}

/** A periodic sequence delayed by a whole number of samples: result[n] = sequence[(n − delay) mod N]. */
export function cyclicShift({ shape, data }: ComplexVector, delaySamples: number): ComplexVector {
  const [length] = shape;
  const wrapped = 2 * (((delaySamples % length) + length) % length);
  const result = complexArray(shape);
  result.data.set(data.subarray(data.length - wrapped));
  result.data.set(data.subarray(0, data.length - wrapped), wrapped);
  return result;
}
