import { bytesOf } from '../../core/samples.js';
import {
  beamformerCommands,
  beamformerTableCommands,
  receiverCommands,
  transmitterCommands,
  type StateCommands,
} from '../../drivers/native/commands.js';
import { describeRoles } from '../../drivers/native/description.js';
import type { RoleName, RoleStates } from '../../drivers/roles/roles.js';
import type { Emulator, Simulation } from './emulator.js';
import { meterHandlers, positionerHandlers, surfaceHandlers } from './native-instruments.js';
import { handle, NativeServer, twinIdentity, type Handler } from './native-server.js';
import { makeSafe } from './safety.js';

const NO_BYTES = new Uint8Array();

export const native: Emulator = {
  usualLink: 'serial',
  identity: twinIdentity,
  endpoint: (name, simulation, power) =>
    new NativeServer({
      name,
      power,
      roles: () => describeRoles(simulation.world.config.devices[name]?.specs ?? {}),
      handlers: handlers(name, simulation),
      makeSafe: () => makeSafe(simulation.world, name),
    }).endpoint,
};

function handlers(name: string, simulation: Simulation): Handler[] {
  const stateHandlers = <Name extends RoleName>(
    role: Name,
    { read, set }: StateCommands<RoleStates[Name]>,
  ): Handler[] => [
    handle(read, () => simulation.world.read(name, role)),
    handle(set, (state) => simulation.world.set({ device: name, role, state })),
  ];
  return [
    ...stateHandlers('beamformer', beamformerCommands),
    ...stateHandlers('beamformer', beamformerTableCommands),
    ...stateHandlers('receiver', receiverCommands),
    ...stateHandlers('transmitter', transmitterCommands),
    ...surfaceHandlers(name, simulation),
    ...meterHandlers(name, simulation),
    ...positionerHandlers(name, simulation),
    handle(receiverCommands.capture, ({ samples, alignSamples }) => {
      const { startSample, data } = simulation.world.capture(name, samples, alignSamples);
      return { startSample, rest: data };
    }),
    handle(receiverCommands.sweep, ({ states, settleSamples, samples, alignSamples }) => {
      const { world } = simulation;
      const { sweepStates = 0 } = world.spec(name, 'beamformer');
      if (states.length > sweepStates) throw new RangeError(`it sweeps ${sweepStates} states, not ${states.length}`);
      const pieces = states.flatMap((state) => {
        world.set({ device: name, role: 'beamformer', state });
        world.timeline.nowSamples += settleSamples;
        const { startSample, data } = world.capture(name, samples, alignSamples);
        return [receiverCommands.capture.reply.encode({ startSample, rest: NO_BYTES }), data];
      });
      return Buffer.concat(pieces);
    }),
    handle(receiverCommands.report, ({ samples, alignSamples, ...format }) => {
      const { startSample, step, levels } = simulation.world.report(name, samples, alignSamples, format);
      return { startSample, step, rest: bytesOf(levels) };
    }),
    handle(transmitterCommands.load, ({ channel, samples, firstSample, rest }) => {
      simulation.world
        .transmitter(name)
        .load(channel, samples, firstSample, new Float32Array(new Uint8Array(rest).buffer));
    }),
  ];
}
