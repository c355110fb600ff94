import type { ExpectedIdentity } from '../../drivers/identity.js';
import type { Endpoint } from '../../drivers/links/link.js';
import type { TwinConfig } from '../config.js';
import type { ServedLink } from '../serve/serve.js';
import type { World } from '../world.js';

/** The world is replaced when a sweep changes the rig, while links and sessions go on. So look it up for each command. */
export interface Simulation {
  world: World;
  rebuild(config: TwinConfig): Promise<void>;
}

export interface EmulatorTraits {
  readonly usualLink: ServedLink;
  /** For a protocol that no other link can carry, such as one whose messages have no end but MQTT's. */
  readonly needsUsualLink?: boolean;
  /** Whether two ZeroMQ sockets are served beside its TCP port. @internal */
  readonly hasZeroMq?: boolean;
  /** For a SCPI instrument: whether one with these settings has a VXI-11 server. */
  hasVxi11?(settings: Readonly<Record<string, unknown>>): boolean;
  /** Settings that its driver is given wherever a twin is known to serve the device. */
  readonly driverSettings?: Readonly<Record<string, unknown>>;
  /** What tells this device's twin from another's, which a rig that reaches it then expects. */
  identity?(name: string, settings: Readonly<Record<string, unknown>>): ExpectedIdentity | undefined;
}

/** Parses the bytes that one driver's real device would get, and answers with the bytes that it would send. */
export interface Emulator extends EmulatorTraits {
  /** Called anew after each reset. `power` aborts at the next one, and any timers must stop then. @internal */
  endpoint(name: string, simulation: Simulation, power: AbortSignal): Endpoint;
}
