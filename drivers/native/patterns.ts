/** A surface's pattern on the wire: its codes in the order of the wiring, packed from the top bit of the first byte. */
import type { Pattern, SurfaceSpec } from '../roles/surface.js';

function codeBits({ bits, absorbing }: SurfaceSpec): number {
  return absorbing ? bits + 1 : bits;
}

export function patternBytes(spec: SurfaceSpec): number {
  return Math.ceil((spec.geometry.rows * spec.geometry.columns * codeBits(spec)) / 8);
}

export function packPattern(spec: SurfaceSpec, codes: Pattern): Uint8Array {
  checkPattern(spec, codes);
  const [width, bytes] = [codeBits(spec), new Uint8Array(patternBytes(spec))];
  let at = 0;
  for (const element of spec.wiring ?? codes.keys()) {
    for (let bit = width - 1; bit >= 0; bit--, at++) bytes[at >> 3] |= ((codes[element] >> bit) & 1) << (7 - (at & 7));
  }
  return bytes;
}

export function unpackPattern(spec: SurfaceSpec, bytes: Uint8Array): Pattern {
  if (bytes.length !== patternBytes(spec)) {
    throw new RangeError(`a pattern has ${patternBytes(spec)} bytes, not ${bytes.length}`);
  }
  const [width, codes] = [codeBits(spec), new Array<number>(spec.geometry.rows * spec.geometry.columns).fill(0)];
  let at = 0;
  for (const element of spec.wiring ?? codes.keys()) {
    for (let bit = 0; bit < width; bit++, at++)
      codes[element] = 2 * codes[element] + ((bytes[at >> 3] >> (7 - (at & 7))) & 1);
  }
  checkPattern(spec, codes);
  return codes;
}

function checkPattern({ geometry, states, absorbing }: SurfaceSpec, codes: Pattern): void {
  const elements = geometry.rows * geometry.columns;
  if (codes.length !== elements) throw new RangeError(`a pattern has ${elements} codes, not ${codes.length}`);
  const count = absorbing ? states.length + 1 : states.length;
  const stray = codes.find((code) => !(Number.isInteger(code) && code >= 0 && code < count));
  if (stray !== undefined) throw new RangeError(`the surface has the codes 0 to ${count - 1}, and no ${stray}`);
}
