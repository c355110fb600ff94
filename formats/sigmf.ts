/** The Signal Metadata Format, version 1: a pair of files, or a tar archive of such pairs. */
import { createHash } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../core/errors.js';
import { validate } from '../core/validation.js';
import type { Contents } from './contents.js';
import { Cursor } from './cursor.js';
import { frameBytesOf, IQ_TYPE, unpackIq, type IqLayout } from './iq.js';
import { loadFile } from './load.js';
import type { Reader } from './reader.js';
import { isTar, tarMembers } from './tar.js';
import { readText } from './text.js';

const PAIR = /\.sigmf-(meta|data)$/i;
const META = /\.sigmf-meta$/i;

const count = z.int().nonnegative().default(0);

const metadataSchema = z.object({
  global: z.object({
    'core:datatype': z.string().regex(IQ_TYPE, 'It must be a type such as cf32_le, ci16_le or cu8.'),
    'core:num_channels': z.int().positive().default(1),
    'core:sample_rate': z.number().optional(),
    'core:sha512': z.string().optional(),
    'core:dataset': z.string().optional(),
    'core:offset': count,
    'core:trailing_bytes': count,
  }),
  captures: z
    .array(
      z.object({ 'core:sample_start': count, 'core:header_bytes': count, 'core:frequency': z.number().optional() }),
    )
    .default([]),
});

type Metadata = z.output<typeof metadataSchema>;

export const sigmf: Reader = {
  name: 'SigMF',
  recognises: (_, { path }) => PAIR.test(path),
  async read(bytes, contents) {
    const { path } = contents;
    const named = (extension: string): string => basename(path).replace(PAIR, extension);
    const isMeta = META.test(path);
    const metadata = parseMetadata(isMeta ? bytes : await loadPartner(named('.sigmf-meta'), contents), contents);
    const dataName = metadata.global['core:dataset'] ?? named('.sigmf-data');
    addRecording('samples', metadata, isMeta ? await loadPartner(dataName, contents) : bytes, contents);
  },
};

export const sigmfArchive: Reader = {
  name: 'a SigMF archive',
  recognises: isTar,
  read(bytes, contents) {
    const members = tarMembers(bytes, contents);
    // macOS adds a "._" file of its own beside each real one.
    const recordings = [...members].filter(([name]) => META.test(name) && !basename(name).startsWith('._'));
    if (recordings.length === 0) {
      throw contents.refusal('FORMAT_NOT_READ', 'is a tar archive with no SigMF recording.', 'Unpack it with tar.');
    }
    for (const [name, text] of recordings) {
      const data = members.get(name.replace(META, '.sigmf-data'));
      if (!data) throw contents.damaged(`"${name}" has no .sigmf-data beside it`);
      const array = recordings.length === 1 ? 'samples' : basename(name).replace(META, '');
      addRecording(array, parseMetadata(text, contents), data, contents);
    }
  },
};

/** Only a file of the same folder can be a partner, whatever the metadata says. */
async function loadPartner(name: string, contents: Contents): Promise<Buffer> {
  const folder = dirname(contents.path);
  const names = await readdir(folder).catch(() => [basename(name)]);
  const found = names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
  if (found !== undefined) return loadFile(join(folder, found));
  throw contents.refusal('FILE_NOT_FOUND', `has no ${name} beside it.`, 'A SigMF recording is two files: copy both.');
}

function parseMetadata(bytes: Buffer, contents: Contents): Metadata {
  const text = readText(bytes, contents);
  try {
    return validate(metadataSchema, JSON.parse(text));
  } catch (error) {
    if (error instanceof InputError) {
      throw contents.refusal('FILE_DAMAGED', `has metadata in which ${error.problem}`, error.cure);
    }
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? '' : ` at line ${text.slice(0, Number(position)).split('\n').length}`;
    throw contents.damaged(`its metadata is not valid JSON${line} (${messageOf(error)})`);
  }
}

function addRecording(name: string, metadata: Metadata, data: Buffer, contents: Contents): void {
  const { global, captures } = metadata;
  const sha512 = global['core:sha512']?.toLowerCase();
  if (sha512 !== undefined && sha512 !== createHash('sha512').update(data).digest('hex')) {
    throw contents.damaged('its samples do not have the SHA-512 that its metadata gives');
  }
  const layout = { datatype: global['core:datatype'], channels: global['core:num_channels'] };
  const carriersHz = new Set(captures.map((segment) => segment['core:frequency']));
  contents.add(name, {
    ...unpackIq(samplesIn(data, metadata, layout, contents), layout, contents),
    sampleRateHz: global['core:sample_rate'],
    carrierHz: carriersHz.size === 1 ? captures[0]['core:frequency'] : undefined,
  });
}

/** The data without the headers of its segments, and without its trailer. */
function samplesIn(data: Buffer, { global, captures }: Metadata, layout: IqLayout, contents: Contents): Buffer {
  const cursor = new Cursor(data, contents, 'its data');
  const parts: Buffer[] = [];
  let position = global['core:offset'];
  for (const segment of captures) {
    const samples = Math.max(0, segment['core:sample_start'] - position);
    parts.push(cursor.take(samples * frameBytesOf(layout)));
    cursor.skip(segment['core:header_bytes']);
    position += samples;
  }
  parts.push(cursor.take(Math.max(0, cursor.remaining - global['core:trailing_bytes'])));
  return Buffer.concat(parts);
}
