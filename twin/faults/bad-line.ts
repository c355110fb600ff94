import type { Random } from '../../core/signal/random.js';
import type { Receive } from '../../drivers/links/link.js';
import type { Faults } from './settings.js';

const LONGEST_BURST_BYTES = 32;

/** One direction of a line that loses, repeats, damages and delays frames. */
export function badLine(deliver: Receive, faults: Faults, random: Random): Receive {
  const happens = (share: number): boolean => random.uniform() < share;
  return (frame) => {
    if (happens(faults.noise)) deliver(burst(random));
    if (happens(faults.drop)) return;
    const bytes = happens(faults.corrupt) ? withFlippedBit(frame, random) : frame;
    const copies = happens(faults.repeat) ? [bytes, bytes] : [bytes];
    const arrive = (): void => copies.forEach((copy) => deliver(copy));
    if (happens(faults.delay)) setTimeout(arrive, faults.delayMs).unref();
    else arrive();
  };
}

function burst(random: Random): Uint8Array {
  return Uint8Array.from({ length: 1 + random.integer(LONGEST_BURST_BYTES) }, () => random.integer(256));
}

function withFlippedBit(frame: Uint8Array, random: Random): Uint8Array {
  const damaged = new Uint8Array(frame);
  damaged[random.integer(damaged.length)] ^= 1 << random.integer(8);
  return damaged;
}
