/** The Signal Metadata Format, version 1: a pair of files, a collection of pairs, or a tar archive of those. */
import { createHash } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError, messageOf } from '../core/errors.js';
import { validate } from '../core/validation.js';
import type { StoredArray } from './array-file.js';
import type { Contents } from './contents.js';
import { IQ_TYPE } from './format-settings.js';
import { frameBytesOf, locateIq, unpackIq, type IqLayout } from './iq.js';
import { fileSize, hashFile, loadFile, type Span } from './load.js';
import type { Reader } from './reader.js';
import { isTar, tarMembers } from './tar.js';
import { readText } from './text.js';

const PAIR = /\.sigmf-(meta|data)$/i;
const META = /\.sigmf-meta$/i;
const COLLECTION = /\.sigmf-collection$/i;
/** The input of that name is the one that an angle estimator takes unasked. */
const SNAPSHOTS = 'snapshots';
const WRONG_HASH = 'its samples do not have the SHA-512 that its metadata gives';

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

/** Version 1.0 lists a stream as a name and a hash, and later ones as an object. */
const stream = z.union([
  z.object({ name: z.string() }).transform(({ name }) => name),
  z
    .array(z.string())
    .min(1)
    .transform(([name]) => name),
]);
const collectionSchema = z.object({ collection: z.object({ 'core:streams': z.array(stream).default([]) }) });

export const sigmf: Reader = {
  name: 'SigMF',
  recognises: (_, { path }) => PAIR.test(path),
  async read(bytes, contents) {
    const { metadata, dataPath } = await findPair(contents);
    addRecording('samples', metadata, dataPath === contents.path ? bytes : await loadFile(dataPath), contents);
  },
  async locate(_head, _size, contents) {
    const { metadata, dataPath } = await findPair(contents);
    const spans = spansOfSamples(await fileSize(dataPath), metadata, contents);
    const found = locateIq(dataPath, spans, layoutOf(metadata), contents);
    const tuning = tuningOf(metadata);
    return {
      ...found,
      read: (first, count, block) => ({ ...found.read(first, count, block), ...tuning }),
      async verify() {
        const sha512 = metadata.global['core:sha512']?.toLowerCase();
        if (sha512 !== undefined && sha512 !== (await hashFile(dataPath, 'sha512'))) throw contents.damaged(WRONG_HASH);
      },
    };
  },
};

export const sigmfCollection: Reader = {
  name: 'a SigMF collection',
  recognises: (_, { path }) => COLLECTION.test(path),
  async read(bytes, contents) {
    const streams: StoredArray[] = [];
    for (const name of streamNames(bytes, contents)) {
      const metadata = parseJson(metadataSchema, await loadPartner(`${name}.sigmf-meta`, contents), contents);
      const data = await loadPartner(metadata.global['core:dataset'] ?? `${name}.sigmf-data`, contents);
      streams.push(addRecording(name, metadata, data, contents));
    }
    addSnapshots(streams, contents);
  },
};

export const sigmfArchive: Reader = {
  name: 'a SigMF archive',
  recognises: isTar,
  async read(bytes, contents) {
    const members = await tarMembers(bytes, contents);
    // macOS adds a "._" file of its own beside each real one.
    const membersLike = (pattern: RegExp): [string, Buffer][] =>
      [...members].filter(([name]) => pattern.test(name) && !basename(name).startsWith('._'));
    const recordings = membersLike(META);
    if (recordings.length === 0) {
      throw contents.refusal('FORMAT_NOT_READ', 'is a tar archive with no SigMF recording.', 'Unpack it with tar.');
    }
    const arrays = new Map<string, StoredArray>();
    for (const [path, text] of recordings) {
      const data = members.get(path.replace(META, '.sigmf-data'));
      if (!data) throw contents.damaged(`"${path}" has no .sigmf-data beside it`);
      const name = recordings.length === 1 ? 'samples' : basename(path).replace(META, '');
      arrays.set(name, addRecording(name, parseJson(metadataSchema, text, contents), data, contents));
    }
    const collection = membersLike(COLLECTION).at(0);
    if (collection && !arrays.has(SNAPSHOTS) && arrays.size > 1) {
      addSnapshots(
        streamNames(collection[1], contents).map((name) => arrays.get(basename(name))),
        contents,
      );
    }
  },
};

/** From either file of a pair. */
async function findPair(contents: Contents): Promise<{ metadata: Metadata; dataPath: string }> {
  const { path } = contents;
  const named = (extension: string): string => basename(path).replace(PAIR, extension);
  const isMeta = META.test(path);
  const text = await (isMeta ? loadFile(path) : loadPartner(named('.sigmf-meta'), contents));
  const metadata = parseJson(metadataSchema, text, contents);
  const dataName = metadata.global['core:dataset'] ?? named('.sigmf-data');
  return { metadata, dataPath: isMeta ? await findPartner(dataName, contents) : path };
}

async function loadPartner(name: string, contents: Contents): Promise<Buffer> {
  return loadFile(await findPartner(name, contents));
}

/** Only a file of the same folder can be a partner, whatever the metadata says. */
async function findPartner(name: string, contents: Contents): Promise<string> {
  const folder = dirname(contents.path);
  const names = await readdir(folder).catch(() => [basename(name)]);
  const found = names.includes(name) ? name : names.find((other) => other.toLowerCase() === name.toLowerCase());
  if (found !== undefined) return join(folder, found);
  throw contents.refusal('FILE_NOT_FOUND', `has no ${name} beside it.`, 'A SigMF recording is two files: copy both.');
}

function parseJson<Schema extends z.ZodType>(schema: Schema, bytes: Buffer, contents: Contents): z.output<Schema> {
  const text = readText(bytes, contents);
  try {
    return validate(schema, JSON.parse(text));
  } catch (error) {
    if (error instanceof InputError) {
      throw contents.refusal('FILE_DAMAGED', `has metadata in which ${error.problem}`, error.cure);
    }
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? '' : ` at line ${text.slice(0, Number(position)).split('\n').length}`;
    throw contents.damaged(`its metadata is not valid JSON${line} (${messageOf(error)})`);
  }
}

function streamNames(collection: Buffer, contents: Contents): string[] {
  return parseJson(collectionSchema, collection, contents).collection['core:streams'].map((name) =>
    name.replace(PAIR, ''),
  );
}

/** A collection's streams are an array's channels, in the order in which it lists them. */
function addSnapshots(streams: readonly (StoredArray | undefined)[], contents: Contents): void {
  const found = streams.filter((array) => array !== undefined);
  if (streams.length < 2) return;
  const forms = new Set(
    found.map(({ kind, shape, carrierHz, sampleRateHz }) => [kind, shape[1], carrierHz, sampleRateHz].join()),
  );
  if (found.length < streams.length || forms.size > 1) {
    const cause =
      found.length < streams.length ? 'are not all there' : 'differ in type, length, carrier or sample rate';
    return contents.warn('STREAMS_NOT_JOINED', `lists streams that ${cause}, so they are not joined as one array.`);
  }
  const channels = found.reduce((sum, { shape }) => sum + shape[0], 0);
  const length = found.reduce((sum, { data }) => sum + data.length, 0);
  contents.reserve(length * Float64Array.BYTES_PER_ELEMENT);
  const data = new Float64Array(length);
  let offset = 0;
  for (const array of found) {
    data.set(array.data, offset);
    offset += array.data.length;
  }
  contents.add(SNAPSHOTS, { ...found[0], shape: [channels, found[0].shape[1]], data });
}

function addRecording(name: string, metadata: Metadata, data: Buffer, contents: Contents): StoredArray {
  const sha512 = metadata.global['core:sha512']?.toLowerCase();
  if (sha512 !== undefined && sha512 !== createHash('sha512').update(data).digest('hex')) {
    throw contents.damaged(WRONG_HASH);
  }
  const spans = spansOfSamples(data.length, metadata, contents);
  const samples = Buffer.concat(spans.map(({ start, length }) => data.subarray(start, start + length)));
  const array = { ...unpackIq(samples, layoutOf(metadata), contents), ...tuningOf(metadata) };
  contents.add(name, array);
  return array;
}

function layoutOf({ global }: Metadata): IqLayout {
  return { datatype: global['core:datatype'], channels: global['core:num_channels'] };
}

function tuningOf({ global, captures }: Metadata): Pick<StoredArray, 'sampleRateHz' | 'carrierHz'> {
  const carriersHz = new Set(captures.map((segment) => segment['core:frequency']));
  return {
    sampleRateHz: global['core:sample_rate'],
    carrierHz: carriersHz.size === 1 ? captures[0]['core:frequency'] : undefined,
  };
}

/** Data of this size, without what precedes its first segment, the headers of its segments, and its trailer. */
function spansOfSamples(size: number, metadata: Metadata, contents: Contents): Span[] {
  const { global, captures } = metadata;
  const frameBytes = frameBytesOf(layoutOf(metadata));
  const spans: Span[] = [];
  let [position, start] = [global['core:offset'], 0];
  for (const segment of captures) {
    const samples = Math.max(0, segment['core:sample_start'] - position);
    spans.push({ start, length: samples * frameBytes });
    start += samples * frameBytes + segment['core:header_bytes'];
    position += samples;
  }
  if (start > size) throw contents.damaged(`its data ends at least ${start - size} bytes early`);
  spans.push({ start, length: Math.max(0, size - start - global['core:trailing_bytes']) });
  const leadIn = captures.length > 0 ? spans[0].length / frameBytes : 0;
  if (leadIn === 0 || contents.settings.leadIn) return spans;
  const cure = 'To keep them, set leadIn=true.';
  contents.warn('LEAD_IN_DROPPED', `has ${leadIn} samples before its first capture, which are left out. ${cure}`);
  return spans.slice(1);
}
