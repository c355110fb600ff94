import { afterEach, describe, expect, it, vi } from 'vitest';
import { Random } from '../../core/signal/random.js';
import { badLine } from '../../twin/faults/bad-line.js';
import { faultsSchema } from '../../twin/faults/settings.js';

const FRAMES = 2000;
const FRAME = Buffer.alloc(40);

function arrivals(faults, seed = 1) {
  const arrived = [];
  const send = badLine((bytes) => arrived.push(Buffer.from(bytes)), faultsSchema.parse(faults), new Random([seed]));
  for (let i = 0; i < FRAMES; i++) send(FRAME);
  return arrived;
}

const ones = (bytes) =>
  [...bytes]
    .map((byte) => byte.toString(2))
    .join('')
    .replaceAll('0', '').length;

afterEach(() => void vi.useRealTimers());

describe('a bad line', () => {
  it.each([
    ['drop', (arrived) => FRAMES - arrived.length],
    ['delay', (arrived) => FRAMES - arrived.length],
    ['repeat', (arrived) => arrived.length - FRAMES],
    ['corrupt', (arrived) => arrived.filter((bytes) => ones(bytes) === 1).length],
    ['noise', (arrived) => arrived.filter((bytes) => !bytes.equals(FRAME)).length],
  ])('hits the share of frames that %s names', (fault, hits) => {
    vi.useFakeTimers();
    const deviation = Math.sqrt(FRAMES * 0.1 * 0.9);
    expect(Math.abs(hits(arrivals({ [fault]: 0.1 })) - 0.1 * FRAMES)).toBeLessThan(4 * deviation);
  });

  it('delivers delayed frames after their delay', () => {
    vi.useFakeTimers();
    const arrived = arrivals({ delay: 0.02, delayMs: 70 });
    vi.advanceTimersByTime(69);
    expect(arrived.length).toBeLessThan(FRAMES);
    vi.advanceTimersByTime(1);
    expect(arrived.length).toBe(FRAMES);
  });

  it('does the same for one seed, and otherwise for another', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => Buffer.concat(arrivals({ corrupt: 0.1, noise: 0.1 }, seed)));
    expect([first.equals(again), first.equals(other)]).toEqual([true, false]);
  });
});
