import type { ComplexArray, ComplexCube, ComplexMatrix } from '../../core/arrays.js';
import type { Complex } from '../../core/complex.js';
import type { Direction } from '../../core/antennas/geometry.js';
import type { Change } from './roles.js';

/** One plane wave from a transmitting device to a receiving one. Directions are in each device's own frame. */
export interface Path {
  /** At the carrier (in a scene's draw, the rig's), between the two reference elements, at time 0. */
  readonly gain: Complex;
  /** Of the envelope; the carrier's share of it is in `gain`. */
  readonly delayS: number;
  readonly dopplerHz: number;
  readonly arrival: Direction;
  readonly departure: Direction;
}

/** Waves that arrive with the density exp(−√2 |θ − angle| / spread), cut to ±90°. A spread of 0 is one plane wave. */
export interface AngularSpread {
  readonly angleDeg: number;
  readonly spreadDeg: number;
}

/** What holds of a fading link throughout a run. */
export interface LinkStatistics {
  /** The channel's mean power between two antennas. */
  readonly power: number;
  /** Where azimuth and elevation of arrival are independent and Laplacian. */
  readonly scattering?: { readonly azimuth: AngularSpread; readonly elevation: AngularSpread };
  /** Where the paths last and only their gains fade. */
  readonly profile?: {
    /** For each path, its impulse response at the root of its mean power. */
    readonly taps: readonly (readonly number[])[];
    /** Whether the arrays' responses follow the frequency within the band. */
    readonly squint: boolean;
  };
}

/** What a query calls the scene's own source. No device may have this name. */
export const BEACON = 'scene';

export interface TruthQuery {
  /** Devices by name. */
  readonly from: string;
  readonly to: string;
  readonly carrierHz: number;
  /** On the clock of `to`, as its captures have them. */
  readonly timesS: readonly number[];
  /** From the carrier. */
  readonly offsetsHz: readonly number[];
  /** Leaves `paths` empty, as a diffuse scene has hundreds. */
  readonly withoutPaths?: boolean;
  /** A surface, whose part in the link is wanted as well. */
  readonly via?: string;
  /** A pattern of it, for which `reflections` is to be exact. For others, it leaves out coupling between neighbours. */
  readonly codes?: readonly number[];
}

/** Under a pattern, receiving element m hears Σₑ cascade[t, f, m, e] · reflections[e, code of e] through the surface. */
export interface SurfaceTruth {
  /** From the transmitter to the surface. */
  readonly paths: readonly Path[];
  /** From the surface to the receiver. */
  readonly onwardPaths: readonly Path[];
  /** times × offsets × surface elements, from the transmitter's first element. */
  readonly incident: ComplexCube;
  /** times × offsets × receiving elements × surface elements, from the transmitter's first element. */
  readonly cascade: ComplexArray<readonly [number, number, number, number]>;
  /** Elements × codes, at the carrier: what each really reflects, with efficiency, errors and stuck elements. */
  readonly reflections: ComplexMatrix;
}

/** An unsynchronized receiver's clock reads (1 + errorPpm / 10⁶) · t + offsetS at the scene's time t. */
export interface ClockTruth {
  readonly offsetS: number;
  readonly errorPpm: number;
}

export interface SceneTruth {
  /** At the first of the times. Like `channel`, they leave out what comes by way of a surface. */
  readonly paths: readonly Path[];
  /** times × offsets × receiving elements × transmitting elements, from antenna to antenna, in √mW over √mW. */
  readonly channel: ComplexArray<readonly [number, number, number, number]>;
  /** Per element and sample, in mW. */
  readonly noisePower: number;
  /** From the scenes that have them. */
  readonly statistics?: LinkStatistics;
  readonly via?: SurfaceTruth;
  readonly clock?: ClockTruth;
  /** Where the link is from the beacon: the frequency of its tone. */
  readonly toneHz?: number;
}

/** What a procedure may ask of the twin's scene, and only after it has measured. */
export interface TruthSource {
  truth(query: TruthQuery): Promise<SceneTruth>;
}

export interface RunSeed {
  readonly seed: number;
  readonly point: number;
  readonly trial: number;
  /** How many of the campaign's runs come before it. The twin's hardware drifts with this. */
  readonly ordinal?: number;
  /** Whether the points of a sweep share a trial's paths, clocks and beacon, as they do by default. */
  readonly draws?: 'paired' | 'independent';
}

export interface WaveformChange {
  readonly device: string;
  readonly waveform: ComplexMatrix;
}

/** The air between simulated devices, with its virtual clock. */
export interface Scene extends TruthSource {
  /** Rebuilds the twin as a sweep point's rig describes it. */
  configure(twin: object): Promise<void>;
  /** Draws a run's paths, and puts the clock at 0. */
  start(run: RunSeed): Promise<void>;
  /** Goes back to the moment of the run's first branch, and on from there with noise of the branch's own. */
  branch(name: string): Promise<void>;
  advance(seconds: number): Promise<void>;
  /** Seconds since the run started, on the virtual clock. */
  now(): Promise<number>;
  /** In a mixed rig, lets a real device's double in the twin follow it. */
  mirror(change: Change | WaveformChange): Promise<void>;
}
