/** The native protocol's commands for surfaces, meters and positioners. docs/protocol.md is their specification. */
import type { Direction } from '../../core/antennas/geometry.js';
import type { MeterState } from '../roles/meter.js';
import type { Position, PositionerState } from '../roles/positioner.js';
import { f64, flag, nothing, struct, structWithRest, u32 } from './codec.js';
import { command, stateCommands } from './commands.js';

/** Patterns are packed as patterns.ts says. Setting one stops a running table. */
export const surfaceCommands = {
  /** The pattern of the moment, and the length and dwell of the table if one is running, or else zeros. */
  read: command(0x40, 'read surface', nothing, structWithRest({ patterns: u32, dwellSamples: u32 })),
  set: command(0x41, 'set surface', structWithRest({}), structWithRest({})),
  load: command(0x42, 'load table', structWithRest({ firstPattern: u32 }), nothing),
  run: command(0x43, 'run table', struct({ patterns: u32, dwellSamples: u32 }), nothing),
};

const meterState = struct<MeterState>({ centerHz: f64, spanHz: f64, points: u32, bandwidthHz: f64, powerDbm: f64 });

export const meterCommands = {
  ...stateCommands(0x50, 'meter', meterState),
  measure: command(0x52, 'measure', nothing, structWithRest({ timeS: f64 })),
};

const angles = { azimuthDeg: f64, elevationDeg: f64 };
const positionerState = struct<Direction & { moving: boolean }>({ ...angles, moving: flag });

export const positionerCommands = {
  read: command(0x60, 'read positioner', nothing, positionerState),
  move: command(0x61, 'move', struct<Direction>(angles), positionerState),
  stop: command(0x62, 'stop', nothing, nothing),
};

const position = { ...angles, xM: f64, yM: f64, zM: f64 };
const stageState = struct<Required<PositionerState>>({ ...position, moving: flag });

/** For a positioner with linear axes, in place of its `read` and `move`. */
export const stageCommands = {
  read: command(0x63, 'read stage', nothing, stageState),
  move: command(0x64, 'move stage', struct<Required<Position>>(position), stageState),
};
