/** One controller at a time on this host, for devices whose protocol has no sessions to see to that. */
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { BeamrigError, codeOf, messageOf } from '../../core/errors.js';
import { sha256Hex } from '../../core/hash.js';
import { commandPid } from '../../core/processes.js';
import { ProcessLock } from '../../db/process-lock.js';
import type { Address } from '../../drivers/links/address.js';
import { describeAddress, hostAndPort } from '../../drivers/links/naming.js';
import { heldBy } from '../../drivers/links/holder.js';
import { isSignature, ownSignature, readSignature } from '../../drivers/native/signature.js';

const CURE = 'Wait for it to finish, or stop it.';

interface Claimable {
  readonly driver: string;
  readonly link?: Address;
}

/** The links that one controller has taken. The operating system frees them if it dies. */
export class Claims {
  private readonly held = new Map<string, ProcessLock>();

  /** Two devices of one controller may share a link. */
  take(name: string, { driver, link }: Claimable): void {
    if (!link || driver.toLowerCase() === 'native' || !['tcp', 'vxi11', 'serial'].includes(link.kind)) return;
    const path = join(lockFolder(), linkId(link));
    if (this.held.has(path)) return;
    const subject = `"${name}" on ${describeAddress(link)}`;
    const lock = takeSharedLock(path, subject, () => sign(holderFile(path)));
    if (!lock) throw busy(subject, holderFile(path));
    this.held.set(path, lock);
  }

  release(): void {
    for (const [path, lock] of this.held) {
      rmSync(holderFile(path), { force: true });
      lock.release();
    }
    this.held.clear();
  }
}

/** Names a link's files among the locks. A serial port's own lock also covers its other names, but tells who has it only on Linux. */
export function linkId(link: Address): string {
  return sha256Hex(spellingOf(link)).slice(0, 32);
}

function spellingOf(link: Address): string {
  if (link.kind === 'serial') return link.path === undefined ? `usb ${link.usbSerial}` : resolve(link.path);
  if (link.kind === 'vxi11') return describeAddress(link).toLowerCase().replace('::localhost', '::127.0.0.1');
  if (link.kind !== 'tcp') return describeAddress(link);
  return hostAndPort(link)
    .toLowerCase()
    .replace(/^localhost:/, '127.0.0.1:');
}

export const lockFolder = (): string => join(tmpdir(), 'beamrig-locks');
const holderFile = (lockPath: string): string => `${lockPath}.holder`;

/** A lab's users share its devices, so each must be able to take over what another has left behind. */
export function takeSharedLock(path: string, subject: string, onTaken?: () => void): ProcessLock | undefined {
  try {
    createOnce(lockFolder(), 0o777, (folder) => mkdirSync(folder));
    createOnce(path, 0o666, (file) => writeFileSync(file, '', { flag: 'wx' }));
    const lock = ProcessLock.take(path);
    if (lock) onTaken?.();
    return lock;
  } catch (cause) {
    const problem = `${subject} could not be locked: ${messageOf(cause)}.`;
    throw new BeamrigError({ code: 'LOCK_FAILED', problem, cure: `Make ${lockFolder()} writable for all.`, cause });
  }
}

function sign(path: string): void {
  rmSync(path, { force: true });
  createOnce(path, 0o644, (file) => writeFileSync(file, ownSignature(commandPid), { flag: 'wx' }));
}

function createOnce(path: string, mode: number, create: (path: string) => void): void {
  try {
    create(path);
    chmodSync(path, mode);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

function busy(subject: string, file: string): BeamrigError {
  try {
    const signature = readFileSync(file);
    if (isSignature(signature)) return heldBy(subject, readSignature(signature), CURE);
  } catch {
    // It has only just taken the lock, or is letting go.
  }
  return new BeamrigError({ code: 'DEVICE_BUSY', problem: `${subject} is held by another controller.`, cure: CURE });
}
