import type { RoleName } from '../../drivers/roles/roles.js';
import type { World } from '../world.js';

/** What a watchdog does: stops the device's positioner, switches off its transmitter, and says whether that was on. */
export function makeSafe(world: World, device: string): boolean {
  if (world.config.devices[device]?.specs.positioner) world.positioner(device).stop(world.timeline);
  const state = world.config.devices[device]?.specs.transmitter && world.read(device, 'transmitter');
  if (state?.on) world.set({ device, role: 'transmitter', state: { ...state, on: false } });
  return Boolean(state?.on);
}

/** What a reset does: the device takes the state that it has in `fresh`, a world that was just switched on. */
export function loseState(world: World, fresh: World, device: string): void {
  const { specs } = world.config.devices[device];
  for (const role of Object.keys(specs) as RoleName[]) world.set({ device, role, state: fresh.read(device, role) });
  if (specs.transmitter) world.transmitter(device).waveform = fresh.transmitter(device).waveform;
}
