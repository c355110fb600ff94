/**
 * A role is what a procedure may ask of a device. Each has a spec, which the rig gives and which never changes
 * within a sweep point, and a state, which the device holds and acknowledges. Both are plain data, and are logged.
 */
import type { Pose } from '../../core/antennas/pose.js';
import { SINGLE_ANTENNA, type Antennas } from './antennas.js';
import { beamformerRules, type BeamformerRole, type BeamformerSpec, type BeamformerState } from './beamformer.js';
import { meterRules, type MeterRole, type MeterSpec, type MeterState } from './meter.js';
import { positionerRules, type PositionerRole, type PositionerSpec, type PositionerState } from './positioner.js';
import { receiverRules, type ReceiverRole, type ReceiverSpec, type ReceiverState } from './receiver.js';
import type { RoleRules, Stateful } from './rules.js';
import { surfaceRules, type SurfaceSpec, type SurfaceState } from './surface.js';
import { transmitterRules, type TransmitterRole, type TransmitterSpec, type TransmitterState } from './transmitter.js';

export interface RoleSpecs {
  readonly beamformer: BeamformerSpec;
  readonly receiver: ReceiverSpec;
  readonly transmitter: TransmitterSpec;
  readonly surface: SurfaceSpec;
  readonly meter: MeterSpec;
  readonly positioner: PositionerSpec;
}

export interface RoleStates {
  readonly beamformer: BeamformerState;
  readonly receiver: ReceiverState;
  readonly transmitter: TransmitterState;
  readonly surface: SurfaceState;
  readonly meter: MeterState;
  readonly positioner: PositionerState;
}

export interface Abilities {
  readonly beamformer: BeamformerRole;
  readonly receiver: ReceiverRole;
  readonly transmitter: TransmitterRole;
  readonly surface: unknown;
  readonly meter: MeterRole;
  readonly positioner: PositionerRole;
}

export type RoleName = keyof RoleSpecs;
export type Roles = { readonly [Name in RoleName]: Stateful<RoleStates[Name]> & Abilities[Name] };

/** In the order in which a device's roles are brought to rest. */
export const ROLE_RULES: { readonly [Name in RoleName]: RoleRules<RoleSpecs[Name], RoleStates[Name], Roles[Name]> } = {
  beamformer: beamformerRules,
  receiver: receiverRules,
  transmitter: transmitterRules,
  meter: meterRules,
  surface: surfaceRules,
  positioner: positionerRules,
};

export const ROLE_NAMES = Object.keys(ROLE_RULES) as readonly RoleName[];

/** Where a device was surveyed to stand, if the rig says. */
export interface Survey {
  readonly pose?: Pose;
  /** Of the antenna on a network analyser's source port, or on the transmit port of a radio that also receives. */
  readonly sourcePose?: Pose;
}

/** One role of one of the rig's devices. */
export interface Bound<Name extends RoleName = RoleName> extends Survey {
  readonly device: string;
  readonly role: Name;
  readonly spec: RoleSpecs[Name];
}

/** A state for one role of one device. */
export interface Change<Name extends RoleName = RoleName> {
  readonly device: string;
  readonly role: Name;
  readonly state: RoleStates[Name];
}

/** What every device holds: by device, then by role. */
export type RigState = Readonly<Record<string, Partial<RoleStates>>>;

export function change<Name extends RoleName>({ device, role }: Bound<Name>, state: RoleStates[Name]): Change<Name> {
  return { device, role, state };
}

/** Whether a device sends from an antenna of its own, `NAME.source`. */
export function hasSourceAntenna({ meter, transmitter }: Partial<RoleSpecs>): boolean {
  return meter?.quantity === 's21' || Boolean(transmitter?.separateAntenna);
}

/** Apart from that, a device has one set of antennas, whichever of its roles use them. */
export function antennasOf({ beamformer, receiver, transmitter, surface, meter }: Partial<RoleSpecs>): Antennas {
  return beamformer ?? receiver ?? transmitter ?? surface ?? meter ?? { geometry: SINGLE_ANTENNA };
}
