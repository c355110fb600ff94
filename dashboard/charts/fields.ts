/** Results, truths and states are JSON of no fixed shape. These take from it what a chart can use. */

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const numbersOf = (value: unknown): number[] => listOf(value).filter((item) => typeof item === 'number');
