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

it.each([
  ['where they are', [], true],
  ['after those that came before', [7], false],
])('sends samples that were made in reserved memory %s', (_, before, isInPlace) => {
  const blocks = new SampleBlocks();
  const data = blocks.reserve(3_000_000).fill(5);
  blocks.add(Uint8Array.of(9));
  expect(new Uint8Array(blocks.take())[0]).toBe(9); // a batch that leaves while they are being made
  for (const part of [Uint8Array.from(before), data, Uint8Array.of(6)]) blocks.add(part);
  const sent = blocks.take();
  const expected = Buffer.concat([Buffer.from(before), Buffer.alloc(3_000_000, 5), Buffer.of(6)]);
  expect(sent === data.buffer).toBe(isInPlace);
  expect(blocks.reserve(3_000_000).buffer === sent).toBe(false);
  expect(Buffer.from(sent, 0, expected.length).equals(expected)).toBe(true);
});

it('gives the next campaign the blocks of the last', () => {
  const first = new SampleBlocks();
  first.add(first.reserve(20e6));
  const sent = first.take();
  giveBack(sent);
  expect(new SampleBlocks().reserve(19e6).buffer === sent).toBe(true);
});
