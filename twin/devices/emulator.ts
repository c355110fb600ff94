import type { Address } from '../../drivers/links/address.js';
import type { Endpoint } from '../../drivers/links/link.js';
import type { TwinConfig } from '../config.js';
import type { World } from '../world.js';

/** The world is replaced when a sweep changes the rig, while links and sessions go on. So look it up for each command. */
export interface Simulation {
  world: World;
  rebuild(config: TwinConfig): Promise<void>;
}

/** Parses the bytes that one driver's real device would get, and answers with the bytes that it would send. */
export interface Emulator {
  readonly usualLink: Address['kind'];
  endpoint(name: string, simulation: Simulation): Endpoint;
}
