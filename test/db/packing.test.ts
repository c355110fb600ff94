import { expect, it } from 'vitest';
import { giveBack, SampleBlocks } from '../../db/sample-blocks.js';

it('leaves samples as they were until they are given back, and then uses their memory again', () => {
  const blocks = new SampleBlocks();
  const send = (value, bytes) => {
    blocks.add(Uint8Array.of(value));
    blocks.add(new Uint8Array(bytes).fill(value));
    return blocks.take();
  };
  const sizes = [10, 600_000, 3_000_000, 600_000, 10];
  const sent = sizes.map((bytes, index) => send(index + 1, bytes));
  sizes.forEach((bytes, index) => {
    expect(Buffer.from(sent[index], 0, bytes + 1).equals(Buffer.alloc(bytes + 1, index + 1))).toBe(true);
  });

  giveBack(sent[1]);
  expect([send(6, 600_000), send(7, 600_000)].includes(sent[1])).toBe(true);
});

it('lends small batches too, but holds no block for each when none comes back', () => {
  const blocks = new SampleBlocks();
  const sent = Array.from({ length: 100 }, (_, value) => {
    blocks.add(Uint8Array.of(value));
    return blocks.take();
  });
  expect(sent.map((buffer) => new Uint8Array(buffer)[0])).toEqual([...sent.keys()]);
  expect(sent[0]).toBeInstanceOf(SharedArrayBuffer);
  expect(sent.reduce((bytes, { byteLength }) => bytes + byteLength, 0)).toBeLessThan(20e6);
});
