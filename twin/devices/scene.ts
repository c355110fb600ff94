import type { Endpoint } from '../../drivers/links/link.js';
import { sceneCommands } from '../../drivers/native/commands.js';
import type { Change } from '../../drivers/roles/roles.js';
import type { TwinConfig } from '../config.js';
import type { Simulation } from './emulator.js';
import { handle, NativeServer } from './native-server.js';

/** The scene as a native device. */
export function sceneEndpoint(simulation: Simulation, power: AbortSignal): Endpoint {
  let pieces: Uint8Array[] = [];
  const handlers = [
    handle(sceneCommands.configure, (config) => simulation.rebuild(config as TwinConfig)),
    handle(sceneCommands.configureInPieces, async ({ bytes, offset, rest }) => {
      if (offset === 0) pieces = [];
      const received = pieces.reduce((sum, { length }) => sum + length, 0);
      if (offset !== received) throw new RangeError(`the next piece starts at byte ${received}, not ${offset}`);
      pieces.push(Uint8Array.from(rest));
      if (offset + rest.length < bytes) return;
      await simulation.rebuild(sceneCommands.configure.request.decode(Buffer.concat(pieces.splice(0))) as TwinConfig);
    }),
    handle(sceneCommands.start, (run) => simulation.world.start(run)),
    handle(sceneCommands.branch, (name) => simulation.world.timeline.branch(name)),
    handle(sceneCommands.advance, (seconds) => simulation.world.advance(seconds)),
    handle(sceneCommands.now, () => simulation.world.nowS),
    handle(sceneCommands.mirror, (change) => {
      if ('waveform' in change) simulation.world.transmitter(change.device).waveform = change.waveform;
      else if (!isUntuned(change)) simulation.world.set(change);
    }),
    handle(sceneCommands.truth, (query) => simulation.world.truth(query)),
  ];
  return new NativeServer({ name: 'scene', power, roles: () => ({ scene: {} }), handlers }).endpoint;
}

/** A real device that has just started may have no frequency yet. Every run tunes it before using it. */
function isUntuned({ state }: Change): boolean {
  return ('carrierHz' in state && state.carrierHz === 0) || ('centerHz' in state && state.centerHz === 0);
}
