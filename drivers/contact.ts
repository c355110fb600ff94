import { z } from 'zod';
import type { KeyPath } from '../core/errors.js';
import { addressSchema } from './links/address.js';
import type { OpenLink, Route, SocketType } from './links/link.js';
import { openLink } from './links/reconnecting.js';

const HOUR_MS = 3_600_000;

/** The keys that every device in a rig has, and the scene too. */
export const contactSchema = z.strictObject({
  link: addressSchema.optional().describe('How to reach it. Without a link it is simulated in memory'),
  timeoutMs: z.int().min(1).max(HOUR_MS).default(2000).describe('Time limit of each try of a request'),
  attempts: z.int().min(1).max(100).default(3).describe('Tries before a request fails'),
  reconnectMs: z.int().min(0).max(HOUR_MS).default(10_000).describe('How long to keep trying to restore a broken link'),
  watchdogMs: z
    .int()
    .min(100)
    .max(HOUR_MS)
    .default(10_000)
    .describe('Silence after which a native device makes itself safe, and lets another controller in'),
});

export type ContactSettings = z.output<typeof contactSchema>;

/** Something that went wrong on the way to a device, or came right again. */
export interface ContactEvent {
  readonly device: string;
  readonly code: 'RETRY' | 'LINK_LOST' | 'RECONNECTED' | 'DEVICE_RESET' | 'DEVICE_SETUP';
  readonly message: string;
}

/** How to reach one device, with its timeouts and retries. */
export interface Contact {
  /** Its name in the rig. */
  readonly name: string;
  readonly timeoutMs: number;
  readonly attempts: number;
  readonly reconnectMs: number;
  readonly watchdogMs: number;
  /** Where its settings are in the rig, for errors. */
  readonly path: KeyPath;
  readonly openLink: OpenLink;
  /** Over TCP: a ZeroMQ socket of the same device. @internal */
  readonly socketAt?: (port: number, type: SocketType) => Contact;
  /** For a driver's retries, the resets that it finds, and what it cannot vouch for. Links report their own losses and reconnections. */
  readonly report: (code: ContactEvent['code'], message: string) => void;
}

export function contactOf(
  path: KeyPath,
  settings: ContactSettings,
  route: Route,
  onEvent?: (event: ContactEvent) => void,
): Contact {
  const { timeoutMs, attempts, reconnectMs, watchdogMs } = settings;
  const name = String(path.at(-1));
  const subject = `"${name}" on ${route.description}`;
  const report: Contact['report'] = (code, message) => onEvent?.({ device: name, code, message });
  const open: OpenLink = (receive, onLost) =>
    openLink(route, {
      reconnectMs,
      receive,
      lost(reason) {
        report('LINK_LOST', `${subject} lost its link: ${reason}.`);
        onLost?.(reason);
      },
      restored: (downMs) => report('RECONNECTED', `${subject} is connected again after ${Math.round(downMs)} ms.`),
    });
  const { socketAt: routeAt } = route;
  const socketAt: Contact['socketAt'] =
    routeAt && ((port, type) => contactOf(path, settings, routeAt(port, type), onEvent));
  return { name, path, timeoutMs, attempts, reconnectMs, watchdogMs, report, openLink: open, socketAt };
}
