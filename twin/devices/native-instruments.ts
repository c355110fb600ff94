/** A native device's answers as a surface, a meter and a positioner. */
import { bytesOf } from '../../core/samples.js';
import {
  meterCommands,
  positionerCommands,
  stageCommands,
  surfaceCommands,
} from '../../drivers/native/instrument-commands.js';
import { packPattern, patternBytes, unpackPattern } from '../../drivers/native/patterns.js';
import { axisBeyondLimits, type Position, type PositionerState } from '../../drivers/roles/positioner.js';
import { patternAt, type Pattern, type SurfaceSpec } from '../../drivers/roles/surface.js';
import type { Simulation } from './emulator.js';
import { handle, type Handler } from './native-server.js';

export function surfaceHandlers(device: string, simulation: Simulation): Handler[] {
  const memory: Pattern[] = [];
  const spec = (): SurfaceSpec => simulation.world.spec(device, 'surface');
  return [
    handle(surfaceCommands.read, () => {
      const { world } = simulation;
      const state = world.read(device, 'surface');
      const { table, dwellSamples } = 'table' in state ? state : { table: [], dwellSamples: 0 };
      return {
        patterns: table.length,
        dwellSamples,
        rest: packPattern(spec(), patternAt(state, world.timeline.nowSamples)),
      };
    }),
    handle(surfaceCommands.set, ({ rest }) => {
      simulation.world.set({ device, role: 'surface', state: { codes: unpackPattern(spec(), rest) } });
      return { rest };
    }),
    handle(surfaceCommands.load, ({ firstPattern, rest }) => {
      const [size, { tablePatterns }] = [patternBytes(spec()), spec()];
      if (firstPattern + rest.length / size > tablePatterns)
        throw new RangeError(`its table holds ${tablePatterns} patterns`);
      if (firstPattern > memory.length) throw new RangeError(`pattern ${memory.length} has not been loaded`);
      memory.length = firstPattern;
      for (let at = 0; at < rest.length; at += size) memory.push(unpackPattern(spec(), rest.subarray(at, at + size)));
    }),
    handle(surfaceCommands.run, ({ patterns, dwellSamples }) => {
      if (patterns < 1 || patterns > memory.length)
        throw new RangeError(`it has ${memory.length} patterns loaded, not ${patterns}`);
      if (dwellSamples < 1) throw new RangeError('a pattern must last at least one sample');
      simulation.world.set({ device, role: 'surface', state: { table: memory.slice(0, patterns), dwellSamples } });
    }),
  ];
}

export function meterHandlers(device: string, simulation: Simulation): Handler[] {
  return [
    handle(meterCommands.read, () => simulation.world.read(device, 'meter')),
    handle(meterCommands.set, (state) => simulation.world.set({ device, role: 'meter', state })),
    handle(meterCommands.measure, () => {
      const { timeS, values } = simulation.world.measure(device);
      return { timeS, rest: bytesOf(values) };
    }),
  ];
}

export function positionerHandlers(device: string, simulation: Simulation): Handler[] {
  const read = (): Required<PositionerState> => {
    const { world } = simulation;
    return { xM: 0, yM: 0, zM: 0, moving: false, ...world.positioner(device).poll(world.timeline) };
  };
  const move = (target: Position): Required<PositionerState> => {
    const { world } = simulation;
    const axis = axisBeyondLimits(world.spec(device, 'positioner'), target);
    if (axis) throw new RangeError(`${axis} ${target[axis]} is beyond its limits`);
    world.positioner(device).start(target, world.timeline);
    return read();
  };
  return [
    handle(positionerCommands.read, read),
    handle(positionerCommands.move, move),
    handle(positionerCommands.stop, () => simulation.world.positioner(device).stop(simulation.world.timeline)),
    handle(stageCommands.read, read),
    handle(stageCommands.move, move),
  ];
}
