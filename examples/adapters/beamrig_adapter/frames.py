"""Messages on a byte stream: a zero, then header, payload and CRC stuffed by COBS, then a zero."""

import struct
import zlib
from collections import namedtuple

VERSION = 1
REQUEST, DONE, REFUSED, NO_SESSION, STALE, BUSY = range(6)
MOST_FRAME_BYTES = 1 << 21
LONGEST_RUN = 254
HEADER = struct.Struct("<BBBIIIHH")
CRC = struct.Struct("<I")

Message = namedtuple("Message", "kind command session id clock_ms part parts payload")


def encode(message):
    body = HEADER.pack(VERSION, *message[:-1]) + message.payload
    frame = bytearray(1)
    for piece in (body + CRC.pack(zlib.crc32(body))).split(b"\0"):
        for start in range(0, len(piece) + 1, LONGEST_RUN):
            run = piece[start : start + LONGEST_RUN]
            frame.append(len(run) + 1)
            frame += run
    frame.append(0)
    return frame


def decode(stuffed):
    """The message in the bytes between two zeros, or None if they are damaged or of another version."""
    plain = bytearray()
    at = 0
    while at < len(stuffed):
        code = stuffed[at]
        plain += stuffed[at + 1 : at + code]
        at += code
        if code <= LONGEST_RUN and at < len(stuffed):
            plain.append(0)
    if at > len(stuffed) or len(plain) < HEADER.size + CRC.size:
        return None
    body = bytes(plain[: -CRC.size])
    version, *header = HEADER.unpack_from(body)
    if version != VERSION or CRC.pack(zlib.crc32(body)) != plain[-CRC.size :]:
        return None
    return Message(*header, body[HEADER.size :])


def requests_in(chunks):
    """The sound requests in a stream, however it is cut into chunks."""
    pending = b""
    for chunk in chunks:
        *frames, pending = (pending + chunk).split(b"\0")
        pending = pending[:MOST_FRAME_BYTES]
        for message in map(decode, frames):
            if message and message.kind == REQUEST:
                yield message
