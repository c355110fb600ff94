/** A SigMF archive, version 1.2: a tar file with a pair of data and metadata for each recording. */
import { createHash, type Hash } from 'node:crypto';
import type { JsonObject } from '../../core/json.js';
import { byteLengthOf, type SampleType } from '../../core/samples.js';
import { inBlocks } from './output.js';
import { writeTar, type TarMember } from './tar.js';

export interface SigmfRecording {
  readonly name: string;
  readonly datatype: SampleType;
  readonly channels: number;
  /** Each capture segment has this many of each channel. */
  readonly segmentSamples: number;
  readonly segmentCount: number;
  /** More fields for `global`. */
  readonly global: JsonObject;
  /** Each segment's samples, one channel after another. */
  readonly samples: () => Iterable<Uint8Array>;
  /** Each segment's fields, apart from where it starts. */
  readonly segments: () => Iterable<JsonObject>;
}

export function writeSigmf(recordings: Iterable<SigmfRecording>): AsyncGenerator<Uint8Array> {
  return writeTar(membersOf(recordings));
}

function* membersOf(recordings: Iterable<SigmfRecording>): Generator<TarMember> {
  for (const recording of recordings) {
    const { name, datatype, channels, segmentSamples, segmentCount } = recording;
    const hash = createHash('sha512');
    const size = byteLengthOf(datatype, [channels, segmentSamples, segmentCount]);
    yield { path: `${name}/${name}.sigmf-data`, size, chunks: inBlocks(dataOf(recording, hash)) };

    const sha512 = hash.digest('hex');
    let length = 0;
    for (const text of metadataOf(recording, sha512)) length += Buffer.byteLength(text);
    yield { path: `${name}/${name}.sigmf-meta`, size: length, chunks: inBlocks(metadataOf(recording, sha512)) };
  }
}

function* dataOf({ datatype, channels, samples }: SigmfRecording, hash: Hash): Generator<Uint8Array> {
  for (const bytes of samples()) {
    const interleaved = channels === 1 ? bytes : interleave(bytes, channels, byteLengthOf(datatype, []));
    hash.update(interleaved);
    yield interleaved;
  }
}

/** Moves words, not numbers, so that every bit is kept. */
function interleave(bytes: Uint8Array, channels: number, sampleBytes: number): Uint8Array {
  const from = new Uint32Array(new Uint8Array(bytes).buffer); // copied, because a view must be aligned
  const to = new Uint32Array(from.length);
  const width = sampleBytes / 4;
  for (let channel = 0, i = 0; channel < channels; channel++) {
    for (let start = channel * width; start < to.length; start += channels * width) {
      for (let word = 0; word < width; word++) to[start + word] = from[i++];
    }
  }
  return new Uint8Array(to.buffer);
}

function* metadataOf(recording: SigmfRecording, sha512: string): Generator<string> {
  const global = {
    'core:version': '1.2.0',
    'core:datatype': recording.datatype,
    'core:num_channels': recording.channels,
    'core:sha512': sha512,
    ...recording.global,
  };
  yield `{\n"global": ${JSON.stringify(global)},\n"annotations": [],\n"captures": [`;
  let index = 0;
  for (const fields of recording.segments()) {
    const segment = { 'core:sample_start': index * recording.segmentSamples, ...fields };
    yield `${index++ > 0 ? ',' : ''}\n${JSON.stringify(segment)}`;
  }
  yield '\n]\n}\n';
}
