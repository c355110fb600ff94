/**
 * A role is what a procedure may ask of a device. Each has a spec, which the rig gives and which never changes
 * within a sweep point, and a state, which the device holds and acknowledges. Both are plain data, and are logged.
 */
import type { ComplexMatrix } from '../../core/arrays.js';
import type { Pose } from '../../core/pose.js';
import { SINGLE_ANTENNA, type Antennas } from './antennas.js';
import type { BeamformerSpec, BeamformerState } from './beamformer.js';
import type { MeterSpec, MeterState } from './meter.js';
import type { PositionerSpec, PositionerState } from './positioner.js';
import type { CaptureRequest, ReceiverSpec, ReceiverState, TimedSamples } from './receiver.js';
import type { SurfaceSpec, SurfaceState } from './surface.js';
import type { TransmitterSpec, TransmitterState } from './transmitter.js';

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

export interface Stateful<State> {
  read(): Promise<State>;
  /** Resolves with the state that the device then holds, which may be rounded. */
  set(state: State): Promise<State>;
}

interface Abilities {
  readonly beamformer: {
    /** Where its spec has `ifHz`: sets its mixer so that this carrier comes out there. */
    tune?(carrierHz: number): Promise<void>;
  };
  readonly receiver: { capture(request: CaptureRequest): Promise<TimedSamples> };
  /** The waveform is channels × samples. */
  readonly transmitter: { load(waveform: ComplexMatrix): Promise<void> };
  readonly surface: unknown;
  readonly meter: {
    /** A fresh reading, with one value for each point. */
    measure(): Promise<TimedSamples>;
    /** Switches off a source of its own, until the next `set`. */
    switchOff?(): Promise<void>;
  };
  readonly positioner: { stop(): Promise<void> };
}

export type RoleName = keyof RoleSpecs;
export type Roles = { readonly [Name in RoleName]: Stateful<RoleStates[Name]> & Abilities[Name] };

/** Where a device was surveyed to stand, if the rig says. */
export interface Survey {
  readonly pose?: Pose;
  /** Of the antenna on a network analyser's source port. */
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

/** A device has one set of antennas, whichever of its roles use them. */
export function antennasOf({ beamformer, receiver, transmitter, surface, meter }: Partial<RoleSpecs>): Antennas {
  return beamformer ?? receiver ?? transmitter ?? surface ?? meter ?? { geometry: SINGLE_ANTENNA };
}
