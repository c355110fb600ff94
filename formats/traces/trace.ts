/** What a ray tracer's output comes to, whichever tracer wrote it. */
import { codeOf } from '../../core/errors.js';
import type { Contents } from '../contents.js';

/** In the tracer's axes: θ from +z, and φ from +x towards +y. It points away from its device. */
export interface TracedDirection {
  readonly thetaDeg: number;
  readonly phiDeg: number;
}

export interface TracedPath {
  /** Where the trace has `receivedPowers`, in dBm. */
  readonly gainDb: number;
  /** Some files have none. */
  readonly phaseDeg?: number;
  readonly delayS: number;
  readonly dopplerHz: number;
  readonly departure: TracedDirection;
  readonly arrival: TracedDirection;
}

export interface TracedLink {
  readonly transmitter: number;
  readonly receiver: number;
  /** The paths at each time step. They are built when asked for, since a file may hold a million links. */
  steps(): TracedPath[][];
}

export interface Trace {
  readonly format: string;
  readonly links: readonly TracedLink[];
  readonly carrierHz?: number;
  /** Between two time steps. */
  readonly stepS?: number;
  /** Whether the phases hold exp(−j 2π · carrier · delay), where that is known. */
  readonly carrierPhase?: 'included' | 'missing';
  /** The gains are received powers, from a transmitter whose power the file does not give. */
  readonly receivedPowers?: boolean;
  /** Where this format keeps its carrier, as the start of a cure. */
  readonly carrierCure?: string;
}

export interface TraceSource {
  readonly bytes: Buffer;
  readonly file: Contents;
  /** Reads the files that belong with it. */
  readonly load: (path: string) => Promise<Buffer>;
  /** As the user gives it, for a file that does not say. */
  readonly carrierHz?: number;
}

export async function loadIfPresent({ load }: TraceSource, path: string): Promise<Buffer | undefined> {
  try {
    return await load(path);
  } catch (error) {
    if (codeOf(error) === 'FILE_NOT_FOUND') return undefined;
    throw error;
  }
}

/** What is wrong with a path's numbers, if anything. */
export function faultOf({
  gainDb,
  phaseDeg = 0,
  delayS,
  dopplerHz,
  departure,
  arrival,
}: TracedPath): string | undefined {
  const angles = [departure, arrival].flatMap(({ thetaDeg, phiDeg }) => [thetaDeg, phiDeg]);
  const numbers = [gainDb, phaseDeg, delayS, dopplerHz, ...angles];
  if (!numbers.every(Number.isFinite)) return 'a value that is no finite number';
  if (delayS < 0 || delayS > 1) return `a delay of ${delayS} s`;
  const stray = [departure, arrival].find(({ thetaDeg }) => Math.abs(thetaDeg - 90) > 90.001);
  return stray && `a zenith angle of ${Number(stray.thetaDeg.toPrecision(6))}°, which is not within 0° to 180°`;
}

export function strongestFirst(paths: readonly TracedPath[]): TracedPath[] {
  return [...paths].sort((a, b) => b.gainDb - a.gainDb);
}
