/** Surfaces, meters and positioners over the native protocol. */
import { byteLengthOf } from '../../core/samples.js';
import type { MeterSpec, MeterState } from '../roles/meter.js';
import type { PositionerSpec } from '../roles/positioner.js';
import type { Roles } from '../roles/roles.js';
import type { HeldPattern, RunningTable, SurfaceSpec } from '../roles/surface.js';
import { meterCommands, positionerCommands, stageCommands, surfaceCommands } from './instrument-commands.js';
import type { NativeClient } from './client.js';
import { packPattern, patternBytes, unpackPattern } from './patterns.js';

const TABLE_HEADER_BYTES = 4;

/** @param maxLoadBytes in one piece of a table */
export function surfaceRole(client: NativeClient, spec: SurfaceSpec, maxLoadBytes: number): Roles['surface'] {
  const piece = Math.max(1, Math.floor((maxLoadBytes - TABLE_HEADER_BYTES) / patternBytes(spec)));
  let loaded: RunningTable | undefined;
  const held = (commandName: string, { rest }: { rest: Uint8Array }): HeldPattern => {
    if (rest.length === patternBytes(spec)) return { codes: unpackPattern(spec, rest) };
    throw client.garbled(commandName, `it has ${rest.length} bytes of codes, not ${patternBytes(spec)}.`);
  };
  const run = async ({ table, dwellSamples }: RunningTable): Promise<RunningTable> => {
    for (let firstPattern = 0; firstPattern < table.length; firstPattern += piece) {
      const rest = Buffer.concat(
        table.slice(firstPattern, firstPattern + piece).map((codes) => packPattern(spec, codes)),
      );
      await client.call(surfaceCommands.load, { firstPattern, rest });
    }
    await client.call(surfaceCommands.run, { patterns: table.length, dwellSamples });
    return (loaded = { table, dwellSamples });
  };
  const { read, set } = surfaceCommands;
  return {
    async read() {
      const reply = await client.call(read, undefined);
      return loaded?.table.length === reply.patterns && loaded.dwellSamples === reply.dwellSamples
        ? loaded
        : held(read.name, reply);
    },
    set: async (state) =>
      'table' in state ? run(state) : held(set.name, await client.call(set, { rest: packPattern(spec, state.codes) })),
  };
}

export function meterRole(client: NativeClient, { quantity, unit }: MeterSpec): Roles['meter'] {
  let held: MeterState | undefined;
  const read = async (): Promise<MeterState> => (held = await client.call(meterCommands.read, undefined));
  return {
    read,
    set: async (state) => (held = await client.call(meterCommands.set, state)),
    async measure() {
      const { points, bandwidthHz } = held ?? (await read());
      const { timeS, rest: data } = await client.call(meterCommands.measure, undefined, (1000 * points) / bandwidthHz);
      const dtype = quantity === 's21' ? 'cf64_le' : 'rf64_le';
      const expectedBytes = byteLengthOf(dtype, [points]);
      if (data.length === expectedBytes) return { timeS, dtype, shape: [points], scale: 1, unit, data };
      throw client.garbled('measure', `it has ${data.length} bytes of readings, not ${expectedBytes}.`);
    },
  };
}

export function positionerRole(client: NativeClient, { linear }: PositionerSpec): Roles['positioner'] {
  return {
    read: () => (linear ? client.call(stageCommands.read, undefined) : client.call(positionerCommands.read, undefined)),
    set: (target) =>
      linear
        ? client.call(stageCommands.move, { xM: 0, yM: 0, zM: 0, ...target })
        : client.call(positionerCommands.move, target),
    stop: () => client.call(positionerCommands.stop, undefined),
  };
}
