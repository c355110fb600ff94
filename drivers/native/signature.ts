/** How a controller names itself to a device, which keeps the bytes unread and shows them to any other controller. */
import { hostname } from 'node:os';
import { crc32 } from 'node:zlib';
import { isRunning, processSpace } from '../../core/processes.js';
import type { Holder } from '../links/holder.js';
import { randomU32, structWithRest, u32 } from './codec.js';

/** With these, `open` fits the smallest payload that a device may take. */
const MAX_HOST_BYTES = 40;
const FIXED_BYTES = 16;

const layout = structWithRest({ nonce: u32, space: u32, pid: u32, sinceS: u32 });

interface Signer extends Holder {
  /** A hash of where `pid` means this process. */
  readonly space: number;
}

export function ownSignature(pid = process.pid): Uint8Array {
  return layout.encode({
    nonce: randomU32(),
    space: crc32(processSpace()),
    pid,
    sinceS: Math.floor(Date.now() / 1000),
    rest: Buffer.from(hostname()).subarray(0, MAX_HOST_BYTES),
  });
}

export function isSignature({ length }: Uint8Array): boolean {
  return length >= FIXED_BYTES && length <= FIXED_BYTES + MAX_HOST_BYTES;
}

export function readSignature(bytes: Uint8Array): Signer {
  const { space, pid, sinceS, rest } = layout.decode(bytes);
  return { space, pid, since: new Date(1000 * sinceS), host: new TextDecoder().decode(rest).replace(/\p{Cc}/gu, '') };
}

/** Only a process on this host can be known to have died. */
export function hasDied({ space, pid }: Signer): boolean {
  return space === crc32(processSpace()) && !isRunning(pid);
}
