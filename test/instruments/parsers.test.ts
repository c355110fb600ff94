import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCodes, writeCodes } from '../../drivers/declared/codes.js';
import { parseNumber } from '../../drivers/dialogue/numbers.js';
import { BadReply } from '../../drivers/dialogue/wire.js';
import { fromHex, toHex } from '../../drivers/open-source-ris/board.js';
import { exchange as askRotator } from '../../drivers/rotctld/driver.js';
import { PresetReply } from '../../drivers/scpi/replies.js';
import { readBlock, readTuples } from '../../drivers/scpi/traces.js';
import { exchange as askShell, parseScan } from '../../drivers/shell/shell.js';
import { codesNotation } from '../../twin/devices/declared/notation.js';
import { parseInPieces, text } from '../support/instruments.js';

const lengths = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 8 });
const value = fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((each) => each + 0);
const pairs = fc.array(fc.tuple(value, value), { minLength: 2, maxLength: 30 });
const junk = fc.string({ unit: fc.constantFrom(...'0123456789#[],.e-: \r\nRPTch>\xff'), maxLength: 60 });

describe('however the bytes are split', () => {
  it('a block gives its doubles, even those with line ends in them', () =>
    fc.assert(
      fc.asyncProperty(pairs, lengths, async (points, pieces) => {
        const parts = Float64Array.from([Buffer.alloc(8, '\n').readDoubleLE(), 0, ...points.flat()]);
        const header = `#${String(parts.byteLength).length}${parts.byteLength}`;
        const read = (wire) => readBlock(wire, points.length + 1);
        expect(await parseInPieces(`${header}${text(parts.buffer)}\n`, pieces, read)).toEqual(parts);
      }),
    ));

  it("LibreVNA's tuples give their parts", () =>
    fc.assert(
      fc.asyncProperty(pairs, lengths, async (points, pieces) => {
        const line = `${points.map((pair, point) => `[${point + 1}e+6,${pair}]`)}\n`;
        expect([...(await parseInPieces(line, pieces, (wire) => readTuples(wire, points.length)))]).toEqual(
          points.flat(),
        );
      }),
    ));

  it('a scan is freed of its echo and its prompt', () =>
    fc.assert(
      fc.asyncProperty(pairs, lengths, async (points, pieces) => {
        const scan = { startHz: 1000, stopHz: 1000 * points.length, points: points.length };
        const rows = points.map(([re, im], point) => `${1000 * (point + 1)} ${re} ${im} \r\n`);
        const lines = await parseInPieces(`scan\r\n${rows.join('')}ch> `, pieces, (wire) => askShell(wire, 'scan'));
        expect(parseScan(lines, scan)).toEqual(points);
      }),
    ));

  it("rotctld's fields are found", () =>
    fc.assert(
      fc.asyncProperty(value, lengths, async (angle, pieces) => {
        const reply = `get_pos:\nAzimuth: ${angle.toFixed(2)}\nElevation: 0.00\nRPRT 0\n`;
        const fields = await parseInPieces(reply, pieces, (wire) => askRotator(wire, 'get_pos'));
        expect(Object.fromEntries(fields)).toEqual({ Azimuth: angle.toFixed(2), Elevation: '0.00' });
      }),
    ));
});

it('junk is a bad reply or an unfinished one, and never a value that is no number', () =>
  fc.assert(
    fc.asyncProperty(junk, async (reply) => {
      const parsers = [
        (wire) => readBlock(wire, 1),
        (wire) => readTuples(wire, 1),
        async (wire) => [parseNumber(await wire.line())],
        async () => parseScan(reply.split('\n'), { startHz: 1, stopHz: 2, points: 2 }).flat(),
      ];
      for (const parser of parsers) {
        await parseInPieces(reply, [7], parser).then(
          (values) => expect([...values].every(Number.isFinite)).toBe(true),
          (error) =>
            expect(
              error instanceof BadReply || error instanceof PresetReply || error.message === 'it waits for more',
            ).toBe(true),
        );
      }
    }),
  ));

it("reads the tinySA's misprint of −100 dBm, and refuses an error line", () => {
  const scan = { startHz: 100, stopHz: 200, points: 2 };
  expect(parseScan(['100 -:.000000e+01 0.000000000 ', '200 -8.503125e+01 0.000000000 '], scan)).toEqual([
    [-100, 0],
    [-85.03125, 0],
  ]);
  expect(() => parseScan(['frequency range is invalid'], scan)).toThrow('frequency range is invalid');
});

it('an Open Source RIS pattern survives its digits', () => {
  const patterns = fc.array(fc.constantFrom(0, 1), { minLength: 256, maxLength: 256 });
  fc.assert(fc.property(patterns, (codes) => void expect(fromHex(toHex(codes))).toEqual(codes)));
});

describe('declared codes', () => {
  const plain = { bitOrder: 'msb-first', separator: ',', rowSeparator: ';' };

  it.each([
    [[1, 0, 0, 0, 0, 0, 1, 1, 1], 1, { format: 'hex' }, '8380'],
    [[1, 0, 0, 0, 0, 0, 1, 1, 1], 1, { format: 'hex', bitOrder: 'lsb-first' }, 'C101'],
    [[1, 2, 3, 0], 2, { format: 'packed' }, '\x6c'],
    [[1, 2, 3, 0], 2, { format: 'packed', bitOrder: 'lsb-first' }, '\x39'],
    [[1, 10], 8, { format: 'bytes' }, '\x01\n'],
    [[1, 10], 8, { format: 'bytes', bitOrder: 'lsb-first' }, '\x80\x50'],
    [[1, 12, 0], 4, { format: 'text' }, '1,12,0'],
    [[0, 1, 1, 0], 1, { format: 'text', symbols: ['0 0', '1 1'], separator: ' ', rowCodes: 2 }, '0 0 1 1;1 1 0 0'],
  ])('%j of %i bits as %j', (codes, bits, how, written) => {
    expect(writeCodes(codes, { bits, size: 1 << bits }, { ...plain, ...how })).toBe(written);
  });

  it("are read by the twin's own notation, and it by the driver", () => {
    const how = fc.record({
      format: fc.constantFrom('hex', 'packed', 'bytes', 'text'),
      bitOrder: fc.constantFrom('msb-first', 'lsb-first'),
      separator: fc.constantFrom(',', ' ', '|'),
      rowCodes: fc.integer({ min: 1, max: 9 }),
      rowSeparator: fc.constant(';'),
    });
    const numbers = fc.array(fc.nat(255), { minLength: 1, maxLength: 40 });
    fc.assert(
      fc.property(how, fc.integer({ min: 1, max: 8 }), numbers, (format, bits, drawn) => {
        const alphabet = { bits, size: 1 << bits };
        const codes = drawn.map((number) => number % alphabet.size);
        const notation = codesNotation(codes.length, alphabet, format);
        const written = writeCodes(codes, alphabet, format);
        expect(written).toMatch(new RegExp(`^${notation.pattern}$`));
        expect(notation.scan(written)).toEqual(codes);
        expect(readCodes(notation.print(codes), codes.length, alphabet, format)).toEqual(codes);
        expect(() => readCodes(written.slice(0, -1) + ';;', codes.length, alphabet, format)).toThrow(BadReply);
      }),
    );
  });
});
