import { crc32 } from 'node:zlib';

/** What a row of `stored_captures` says of its samples, as stored. */
export type CaptureDescription = readonly [
  seq: number,
  device: string,
  tag: string,
  timeS: number | null,
  dtype: string,
  shape: string,
  scale: number | null,
  unit: string,
  sha256: string,
];

/** Ties a capture's description to its state. It holds no row's id, so it stays true in a copy to another log. */
export function captureChecksum(description: CaptureDescription, stateSha256: Uint8Array): number {
  return crc32(JSON.stringify(description), crc32(stateSha256));
}
