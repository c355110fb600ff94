import { z } from 'zod';
import type { Complex } from '../../core/complex.js';
import type { Direction, Vector3 } from '../../core/antennas/geometry.js';
import type { KeyPath } from '../../core/errors.js';
import type { Frame, Pose } from '../../core/antennas/pose.js';
import type { Random } from '../../core/signal/random.js';
import type { RoleSpecs } from '../../drivers/roles/roles.js';
import type { LinkStatistics, Path } from '../../drivers/roles/scene.js';

/** In dB. Each kind of scene says what it is the SNR of. */
export const snrSetting = z.number().min(-200).max(300);

/** How a device is moving at one instant, along the room's axes. */
export interface Movement {
  /** From where it started. */
  readonly displacementM: Vector3;
  readonly velocityMPerS: Vector3;
  /** When the velocity next changes. */
  readonly untilS: number;
}

export interface Trajectory {
  at(timeS: number): Movement;
}

/** A device's antennas, as the air sees them. */
export interface SceneNode {
  readonly name: string;
  /** In the device's own frame. */
  readonly positionsM: readonly Vector3[];
  /** Where it stands now. It is `restFrame` itself until a positioner turns it. */
  readonly frame: Frame;
  readonly restFrame: Frame;
  /** Takes it away from `frame` as time passes. A scene's `routes` gets the node where it then stands. */
  readonly trajectory?: Trajectory;
  /** The root of each element's gain, towards a vector in its own frame. */
  readonly pattern?: (towards: Vector3) => number;
  /** q of each element's cos^q power pattern. */
  readonly patternExponent?: number;
  /** Of each element. Only a surface has it. */
  readonly cellAreaM2?: number;
}

export function isSurface({ cellAreaM2 }: SceneNode): boolean {
  return cellAreaM2 !== undefined;
}

/** A path given by positions: straight from node to node, or by way of one point. */
export interface Route {
  readonly viaM?: Vector3;
  /** On top of free-space loss and the elements' patterns. By way of a point, the root of its cross-section in m². */
  readonly gain: Complex;
  readonly dopplerHz: number;
  /** Keeps the phase of each exact distance, and leaves out loss, patterns and the envelope's delay. */
  readonly phaseOnly?: boolean;
}

/** One run's propagation. */
export interface SceneDraw {
  /** Per element and sample, in mW. */
  readonly noisePower: number;
  /** The paths hold still for this long, and then change at once. */
  readonly blockSamples: number;
  /** Of the raised-cosine pulse that the transmit and receive filters make together. */
  readonly rollOff: number;
  /** Cuts each path's impulse response to the samples 0 … taps − 1. */
  readonly taps?: number;
  /** Whether an array's response follows the frequency within the band, and not only the carrier. */
  readonly squint?: boolean;
  /** Whether `paths` describes what the larger array of a link receives, even where that array only transmits. */
  readonly arrivesAtLargerArray?: boolean;
  /** Whether the gains of `paths` are those between isotropic antennas. A surface's cells then have their real gain. */
  readonly hasPathLoss?: boolean;
  /** Must give the same paths whenever it is asked, and in whatever order. Reusing `Direction` objects saves time. */
  paths(from: SceneNode, to: SceneNode, block: number): readonly Path[];
  routes?(from: SceneNode, to: SceneNode): readonly Route[];
  statistics?(from: SceneNode, to: SceneNode): LinkStatistics;
}

export interface SceneContext {
  /** For a scene that steps through a list of cases. */
  readonly trial: number;
  /** The rig's. */
  readonly carrierHz: number;
  readonly sampleRateHz: number;
  /** What the encoders of the rig's first positioner now read. */
  readonly position?: () => Direction;
}

/** What a rig says of a device's roles and place. */
export interface SceneDevice {
  readonly specs: Partial<RoleSpecs>;
  /** As surveyed. */
  readonly pose?: Pose;
  /** The antenna on a network analyser's source port. */
  readonly source?: { readonly pose: Pose };
  /** Where it truly stands, if the rig's `twin` says. */
  readonly impairments: { readonly pose?: Pose };
}

/** The way to the files that a rig names. Whatever is loaded goes into the log. */
export interface SceneFiles {
  /** The paths of the files that a key names. */
  locate(key: KeyPath, names: string | readonly string[]): string[];
  readonly load: (path: string) => Promise<Uint8Array>;
  /** Shares what is read among the points of a sweep. The key is plain data. */
  once<Value>(key: unknown, read: () => Promise<Value>): Promise<Value>;
}

/** A kind of scene draws paths and says what `snrDb` means. The renderer does the rest. */
export interface SceneKind<Settings extends z.ZodObject = z.ZodObject, Loaded = unknown> {
  readonly settings: Settings;
  /** Refuses a rig that it cannot draw paths for. */
  check?(settings: z.output<Settings>, devices: Readonly<Record<string, SceneDevice>>): void;
  /** Runs in the controller, and gives plain data. So a twin that is served elsewhere needs no file. */
  load?(settings: z.output<Settings>, files: SceneFiles, carrierHz: number): Promise<Loaded>;
  /**
   * @param random keyed by seed and trial, and under `draws: independent` by the sweep point too
   * @param loaded what `load` gave. A call of a scene that has no `load` may leave it out.
   */
  draw(
    settings: z.output<Settings>,
    random: Random,
    context: SceneContext,
    ...loaded: undefined extends Loaded ? [loaded?: Loaded] : [loaded: Loaded]
  ): SceneDraw;
}

export function defineScene<Settings extends z.ZodObject, Loaded>(
  kind: SceneKind<Settings, Loaded>,
): SceneKind<Settings, Loaded> {
  return kind;
}
