import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BadReply, Wire } from '../../drivers/dialogue/wire.js';
import { parseContext } from '../../drivers/iio/context.js';
import { readChunks, readText, Refusal } from '../../drivers/iio/replies.js';

const STARVED = new Error('no more bytes');
const MASK = '0000000f';
const pieceLengths = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

/** Gives a reader the bytes in pieces of these lengths, over and over. Resolves with its result or its error. */
async function feed(read, bytes, lengths) {
  const wire = new Wire(() => {});
  const outcome = read(wire).catch((error) => error);
  for (let at = 0, piece = 0; at < bytes.length; piece++) {
    wire.push(bytes.toString('latin1', at, (at += lengths[piece % lengths.length])));
    await Promise.resolve();
  }
  await new Promise(setImmediate);
  wire.fail(STARVED);
  return outcome;
}

const chunked = (chunks) =>
  Buffer.concat(chunks.flatMap((chunk, index) => [Buffer.from(`${chunk.length}\n${index ? '' : `${MASK}\n`}`), chunk]));

describe("iiod's replies", () => {
  it('give any value, however it is split', () =>
    fc.assert(
      fc.asyncProperty(fc.string({ unit: 'binary' }), pieceLengths, async (value, lengths) => {
        const reply = Buffer.from(`${Buffer.byteLength(value) + 1}\n${value}\0\n`);
        expect(await feed(readText, reply, lengths)).toBe(value);
      }),
    ));

  it('give any samples, in any chunks, however they are split', () => {
    const chunks = fc.array(fc.uint8Array({ minLength: 1, maxLength: 60 }), { minLength: 1, maxLength: 4 });
    return fc.assert(
      fc.asyncProperty(chunks, pieceLengths, async (sent, lengths) => {
        const all = Buffer.concat(sent);
        expect(await feed((wire) => readChunks(wire, all.length, MASK), chunked(sent), lengths)).toEqual(all);
      }),
    );
  });

  it('give no samples from a reply that is cut short', () =>
    fc.assert(
      fc.asyncProperty(fc.uint8Array({ minLength: 1 }), fc.nat(), async (sent, cut) => {
        const reply = chunked([sent]);
        const read = (wire) => readChunks(wire, sent.length, MASK);
        expect(await feed(read, reply.subarray(0, cut % reply.length), [7])).toBe(STARVED);
      }),
    ));

  it('meet junk with a bad reply or a wait, and no other error', () => {
    const junk = fc.string({ unit: fc.constantFrom('\n', '\n', '-', '0', '1', '3', 'x', '\0', 'ÿ') });
    return fc.assert(
      fc.asyncProperty(
        junk,
        fc.constantFrom(readText, (wire) => readChunks(wire, 3, MASK)),
        async (text, read) => {
          const outcome = await feed(read, Buffer.from(text, 'latin1'), [5]);
          expect(!(outcome instanceof Error) || outcome instanceof BadReply || outcome === STARVED).toBe(true);
        },
      ),
    );
  });

  it.each([
    ['an errno in mid-buffer', `2\n${MASK}\nab-110\n`, new Refusal(110)],
    ['an early end', `2\n${MASK}\nab0\n`, expect.any(BadReply)],
    ['other channels', '4\n00000003\nabcd', expect.any(BadReply)],
    ['too many bytes', `6\n${MASK}\nabcdef`, expect.any(BadReply)],
  ])('give no samples after %s', async (_, reply, expected) => {
    expect(await feed((wire) => readChunks(wire, 4, MASK), Buffer.from(reply), [3])).toEqual(expected);
  });
});

describe("iiod's list of devices", () => {
  const text = fc.string({ minLength: 1 });
  const channel = fc.record({
    id: text,
    output: fc.boolean(),
    scan: fc.option(fc.record({ index: fc.nat(), format: text }), { nil: undefined }),
  });
  const few = (item) => fc.array(item, { maxLength: 3 });
  const device = fc.record({ id: text, name: text, label: text, attributes: few(text), channels: few(channel) });

  const escaped = (value) => String(value).replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const keys = (pairs) =>
    Object.entries(pairs)
      .map(([key, value]) => ` ${key}="${escaped(value)}"`)
      .join('');
  const channelXml = ({ id, output, scan }) =>
    `<channel${keys({ id, type: output ? 'output' : 'input' })}>${scan ? `<scan-element${keys(scan)} />` : ''}<attribute name="raw" /></channel>`;
  const deviceXml = ({ attributes, channels, ...names }) =>
    `<device${keys(names)}>${channels.map(channelXml).join('\n')}${attributes.map((name) => `<attribute${keys({ name })} />`).join('')}</device>`;
  const contextXml = (serial, devices) =>
    '<?xml version="1.0" encoding="utf-8"?><!DOCTYPE context [<!ELEMENT context (device)*><!ATTLIST context name CDATA #REQUIRED>]>' +
    `<context name="local"><context-attribute${keys({ name: 'hw_serial', value: serial })} />${devices.map(deviceXml).join('')}</context>`;

  it('is read whatever its names hold', () => {
    fc.assert(
      fc.property(text, few(device), (serial, devices) => {
        expect(parseContext(contextXml(serial, devices))).toEqual({ attributes: { hw_serial: serial }, devices });
      }),
    );
  });

  it('is a bad reply wherever it is cut short', () => {
    fc.assert(
      fc.property(few(device), fc.nat(), (devices, cut) => {
        const xml = contextXml('1', devices);
        expect(() => parseContext(xml.slice(0, cut % xml.length))).toThrow(BadReply);
      }),
    );
  });

  it.each(['<html></html>', '<context><device name="x" /></context>'])('is not %s', (xml) => {
    expect(() => parseContext(xml)).toThrow(BadReply);
  });
});
