import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { storedNumbers } from '../../core/samples.js';
import {
  beamformerCommands,
  descriptionSchema,
  receiverCommands,
  transmitterCommands,
} from '../../drivers/native/commands.js';
import { FrameDecoder } from '../../drivers/native/framing.js';
import { decodeMessage, encodeMessage, Kind } from '../../drivers/native/message.js';
import { noSessionCodec, sessionCommands } from '../../drivers/native/session.js';
import { readSignature } from '../../drivers/native/signature.js';
import { projectPath } from '../support/cli.js';
import { deviceCommands } from './command-list.js';
import { frameOf } from './reference.js';

const page = readFileSync(projectPath('docs/protocol.md'), 'utf8');

const examples = page
  .match(/## Worked examples[^]*```text\n([^]*?)```/)[1]
  .split('\n\n')
  .map((text) => {
    const bytesOf = (label) => {
      const hex = text.match(new RegExp(`^${label}((?:\\s+[0-9a-f]{2}\\b)+)`, 'm'))?.[1] ?? '';
      return Buffer.from(hex.replace(/\s/g, ''), 'hex');
    };
    return { body: Buffer.concat([bytesOf('header'), bytesOf('payload')]), frame: bytesOf('frame') };
  });

describe('the page on the native protocol', () => {
  it('lists every command under its code, and no other', () => {
    const listed = [...page.matchAll(/^\| `(0x\w\w)` +\| ([a-z ]+?) +\|/gm)].map(([, code, name]) => [
      Number(code),
      name,
    ]);
    expect(listed).toEqual(deviceCommands.map(({ code, name }) => [code, name]).sort(([a], [b]) => a - b));
  });

  it.each(examples)('has the frame of example %$ right, by both implementations', ({ body, frame }) => {
    expect(frameOf(body)).toEqual(frame);
    expect(new FrameDecoder().push(frame)).toEqual([body]);
    expect(encodeMessage(decodeMessage(body))).toEqual(frame);
  });

  it('says truly what each example means', () => {
    const [ask, described, open, opened, transmit, lost, steer, captured] = examples.map(({ body }) =>
      decodeMessage(body),
    );
    expect(ask).toMatchObject({ kind: Kind.request, command: sessionCommands.describe.code, id: 0x11223344 });
    const { rest: json, ...ids } = sessionCommands.describe.reply.decode(described.payload);
    expect(ids).toEqual({ bootId: 0xa1b2c3d4, nextSession: 7 });
    expect(descriptionSchema.parse(JSON.parse(json)).roles).toEqual({ transmitter: { channels: 1 } });

    const { rest: signature, ...terms } = sessionCommands.open.request.decode(open.payload);
    expect([open.session, open.clockMs, terms]).toEqual([7, 3000, { watchdogMs: 10_000, force: false }]);
    expect(readSignature(signature)).toMatchObject({ pid: 4242, host: 'lab' });
    expect(opened).toMatchObject({ kind: Kind.done, session: 7, id: 0, clockMs: 1005 });

    expect(transmitterCommands.set.request.encode({ on: true, carrierHz: 5.8e9, powerDbm: -10 })).toEqual(
      transmit.payload,
    );
    expect([lost.kind, noSessionCodec.decode(lost.payload)]).toEqual([Kind.noSession, { bootId: 0x55667788 }]);
    expect(beamformerCommands.set.request.encode({ phaseCodes: [0, 16, 32, 48], gainCodes: [] })).toEqual(
      steer.payload,
    );

    const { startSample, rest: data } = receiverCommands.capture.reply.decode(captured.payload);
    expect([startSample, ...storedNumbers({ dtype: 'ci16_le', shape: [2], data })]).toEqual([
      1000, 100, -200, -1, 2047,
    ]);
  });
});
