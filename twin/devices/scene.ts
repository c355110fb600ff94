import type { Endpoint } from '../../drivers/links/link.js';
import { sceneCommands } from '../../drivers/native/commands.js';
import type { TwinConfig } from '../config.js';
import type { Simulation } from './emulator.js';
import { handle, NativeServer } from './native-server.js';

/** The scene as a native device. */
export function sceneEndpoint(simulation: Simulation, power: AbortSignal): Endpoint {
  const handlers = [
    handle(sceneCommands.configure, (config) => simulation.rebuild(config as TwinConfig)),
    handle(sceneCommands.start, (run) => simulation.world.start(run)),
    handle(sceneCommands.branch, (name) => simulation.world.timeline.branch(name)),
    handle(sceneCommands.advance, (seconds) => simulation.world.advance(seconds)),
    handle(sceneCommands.mirror, (change) => {
      if ('state' in change) simulation.world.set(change);
      else simulation.world.transmitter(change.device).waveform = change.waveform;
    }),
    handle(sceneCommands.truth, (query) => simulation.world.truth(query)),
  ];
  return new NativeServer({ name: 'scene', power, roles: () => ({ scene: {} }), handlers }).endpoint;
}
