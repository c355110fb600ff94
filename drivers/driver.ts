import type { z } from 'zod';
import type { KeyPath } from '../core/errors.js';
import type { Contact } from './contact.js';
import type { Roles, RoleSpecs } from './roles/roles.js';

/** What a device says it is. All of it is logged, and its model and serial number must stay as they are in a campaign. */
export interface Identity {
  readonly model: string;
  readonly serial?: string;
  readonly [more: string]: unknown;
}

export interface Device {
  readonly identity: Identity;
  readonly simulated: boolean;
  /** Its protocol has no question, so nothing shows that it is there until it is set. */
  readonly unheard?: boolean;
  readonly roles: Partial<Roles>;
}

export interface Connection {
  /** Asks the device what it is, refuses it if that is not what the rig says, and gives its roles. Sets nothing. */
  identify(specs: Partial<RoleSpecs>): Promise<Device>;
  close(): Promise<void>;
}

export interface SpecContext {
  readonly name: string;
  readonly path: KeyPath;
  /** The carrier for which the rig's arrays were cut. */
  readonly designHz: number;
}

export interface Tuning {
  readonly path: KeyPath;
  /** What a sweep point tunes all devices to. */
  readonly carrierHz: number;
  readonly sampleRateHz: number;
}

/** Turns the roles' calls into one device's protocol. */
export interface Driver<Settings extends z.ZodObject = z.ZodObject> {
  /** The keys of a device in the rig, besides those that all devices have. */
  readonly settings: Settings;
  /** The roles that a device with these settings fills. Pure, so a campaign is planned before any port is opened. */
  specs(settings: z.output<Settings>, context: SpecContext): Partial<RoleSpecs>;
  /** Refuses a sweep point that is beyond the device's ranges, before any port is opened. */
  check?(settings: z.output<Settings>, tuning: Tuning): void;
  connect(contact: Contact, settings: z.output<Settings>): Promise<Connection>;
}

export function defineDriver<Settings extends z.ZodObject>(driver: Driver<Settings>): Driver<Settings> {
  return driver;
}
