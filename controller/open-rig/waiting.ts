/** A queue for busy devices, shared by the processes of this host. A place in it is a lock, so it dies with its process. */
import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BeamrigError, type Warn } from '../../core/errors.js';
import { ProcessLock } from '../../db/process-lock.js';
import type { Rig } from '../rig/rig.js';
import { linkId, lockFolder, takeSharedLock } from './claims.js';

const RETRY_MS = 1000;

/** Calls `open` until no device is busy, but not before those that began to wait earlier for any of the same links. */
export async function openInTurn<Opened>(
  { devices, scene }: Rig,
  open: () => Promise<Opened>,
  { signal, warn }: { signal: AbortSignal; warn: Warn },
): Promise<Opened> {
  const links = new Set([...Object.values(devices), scene].flatMap(({ link }) => (link ? [linkId(link)] : [])));
  const ticket = `${Date.now()}-${randomUUID()}`;
  const places = [...links].map((link) => takeSharedLock(join(lockFolder(), `${link}.queue-${ticket}`), 'The queue'));
  try {
    for (; ; await sleep(RETRY_MS, undefined, { signal })) {
      if ([...links].some((link) => hasEarlierTicket(`${link}.queue-`, ticket))) {
        warn('WAITING', 'Waiting for the rig, behind a campaign that asked for it earlier.');
        continue;
      }
      try {
        return await open();
      } catch (error) {
        if (!(error instanceof BeamrigError) || error.code !== 'DEVICE_BUSY') throw error;
        warn('WAITING', `Waiting for the rig. ${error.problem}`);
      }
    }
  } finally {
    for (const place of places) place?.release();
  }
}

function hasEarlierTicket(prefix: string, ticket: string): boolean {
  return readdirSync(lockFolder()).some(
    (name) => name.startsWith(prefix) && name < prefix + ticket && ProcessLock.isHeld(join(lockFolder(), name)),
  );
}
