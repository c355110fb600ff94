/**
 * How high noise alone reaches in the strongest of many cells, each the mean power of `averaged` independent complex
 * Gaussians, as a ratio to the noise power. It is exceeded with a probability under `falseAlarm`.
 * The bound on each cell is that of Laurent and Massart (2000) for the tail of a χ² variable.
 */
export function noisePeak(cells: number, averaged: number, falseAlarm: number): number {
  const share = Math.log(cells / falseAlarm) / averaged;
  return 1 + Math.sqrt(2 * share) + share;
}
