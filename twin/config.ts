import type { Pose } from '../core/antennas/pose.js';
import { SINGLE_ANTENNA } from '../drivers/roles/antennas.js';
import type { RoleSpecs } from '../drivers/roles/roles.js';
import { BEACON } from '../drivers/roles/scene.js';
import type { Beacon } from './beacon.js';
import { impairmentsSchema, type Impairments } from './hardware/impairments.js';
import type { PlacementErrors } from './hardware/placement.js';
import type { Blockage } from './scene/blockage.js';
import type { PatternData } from './scene/element-pattern.js';

export interface TwinDevice {
  readonly driver: string;
  /** The driver's own, from which an emulator learns which model or protocol it stands for. */
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly specs: Partial<RoleSpecs>;
  /** As surveyed. */
  readonly pose?: Pose;
  /** The antenna on a network analyser's source port. */
  readonly source?: { readonly pose: Pose; readonly twin: PlacementErrors };
  readonly impairments: Impairments;
}

/** What the controller has read from the files that a rig names. */
export interface FileData {
  /** As its kind loaded it. */
  readonly scene?: unknown;
  /** Of the antennas that have one. */
  readonly patterns: readonly { readonly name: string; readonly data: PatternData }[];
}

/** All that the twin knows of a rig. It is plain data, and the controller sends it anew for each sweep point. */
export interface TwinConfig {
  readonly carrierHz: number;
  readonly sampleRateHz: number;
  /** Fixes the hardware's own errors, which stay the same from run to run. */
  readonly seed: number;
  readonly devices: Readonly<Record<string, TwinDevice>>;
  readonly scene: {
    readonly kind: string;
    readonly settings: Readonly<Record<string, unknown>>;
    readonly beacon?: Beacon;
    readonly blockages?: readonly Blockage[];
  };
  readonly fileData?: FileData;
}

/** The rig's devices, and its beacon as one more transmitter. */
export function withBeacon({ devices, scene: { beacon } }: TwinConfig): TwinConfig['devices'] {
  if (!beacon) return devices;
  const { pose, powerDbm } = beacon;
  const specs = { transmitter: { geometry: SINGLE_ANTENNA, channels: 1, powerDbm } };
  return { ...devices, [BEACON]: { driver: 'none', specs, pose, impairments: impairmentsSchema.parse({}) } };
}
