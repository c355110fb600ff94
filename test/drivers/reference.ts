/** The native protocol's frames once more, from docs/protocol.md alone and in the plainest way. */

export function crc32(bytes) {
  let crc = 0xffffffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  }
  return ~crc >>> 0;
}

export const littleEndian = (value, bytes) =>
  Array.from({ length: bytes }, (_, i) => Math.floor(value / 256 ** i) % 256);

export function frameOf(body) {
  const pieces = [[]];
  for (const byte of [...body, ...littleEndian(crc32(body), 4)]) {
    if (byte === 0) pieces.push([]);
    else pieces.at(-1).push(byte);
  }
  const frame = [0];
  for (const piece of pieces) {
    while (piece.length >= 254) frame.push(255, ...piece.splice(0, 254));
    frame.push(piece.length + 1, ...piece);
  }
  return Buffer.from([...frame, 0]);
}

export function bodyOf({ kind = 0, command, session = 0, id = 0, clockMs = 0, part = 0, parts = 1, payload = [] }) {
  const words = [session, id, clockMs].flatMap((word) => littleEndian(word, 4));
  return Buffer.from([1, kind, command, ...words, ...littleEndian(part, 2), ...littleEndian(parts, 2), ...payload]);
}
