"""The device's end of the protocol: each request is executed once, in order and in time, or not at all."""

import json
import secrets
import struct
import time
from dataclasses import dataclass

from .frames import BUSY, DONE, NO_SESSION, REFUSED, STALE, encode

DESCRIBE, OPEN, CLOSE, FEED = range(1, 5)
MOST_PAYLOAD_BYTES = 1 << 20
PART_BYTES = 1 << 16
U32 = 0xFFFFFFFF
OPENING = struct.Struct("<I?")


def now_ms():
    return time.monotonic_ns() // 1_000_000


def is_late(request):
    """The clock wraps, so half of its range counts as the past."""
    return 0 < (now_ms() - request.clock_ms) & U32 <= U32 // 2


@dataclass
class Session:
    number: int
    signature: bytes
    watchdog_ms: int
    heard_ms: int
    last_id: int = 0
    last_reply: tuple = (DONE, b"")

    @property
    def remaining_ms(self):
        return self.heard_ms + self.watchdog_ms - now_ms()


class Server:
    def __init__(self, device, send):
        self.device = device
        self.send = send
        self.commands = device.commands()
        self.boot_id = self.on_offer = secrets.randbits(32)
        self.session = None

    def serve(self, request):
        kind, payload = self.answer(request)
        starts = range(0, max(len(payload), 1), PART_BYTES)
        for part, start in enumerate(starts):
            piece = payload[start : start + PART_BYTES]
            reply = request._replace(kind=kind, clock_ms=now_ms() & U32, part=part, parts=len(starts), payload=piece)
            self.send(encode(reply))
        if self.session and self.session.number == request.session and kind != BUSY:
            self.session.heard_ms = now_ms()

    def watch(self):
        """A controller that was only slow may go on, as long as the state is still the one that it set."""
        if self.session and self.session.remaining_ms <= 0 and self.device.make_safe():
            self.session = None

    def answer(self, request):
        session = self.session
        if request.command == DESCRIBE:
            description = {**self.device.describe(), "maxPayloadBytes": MOST_PAYLOAD_BYTES}
            return DONE, struct.pack("<II", self.boot_id, self.on_offer) + json.dumps(description).encode()
        if request.command == OPEN:
            return self.open(request)
        if not session or request.session != session.number:
            return NO_SESSION, struct.pack("<I", self.boot_id)
        if request.command == CLOSE:
            self.end_session()
        if request.command in (CLOSE, FEED):
            return DONE, b""
        if request.id != session.last_id:
            if request.id < session.last_id or is_late(request):
                return STALE, b""
            session.last_id, session.last_reply = request.id, self.execute(request)
        return session.last_reply

    def open(self, request):
        if len(request.payload) < OPENING.size:
            return REFUSED, b"the payload is too short"
        watchdog_ms, force = OPENING.unpack_from(request.payload)
        signature = request.payload[OPENING.size :]
        held = self.session
        if held and (held.number, held.signature) == (request.session, signature):
            return DONE, b""
        remaining_ms = held.remaining_ms if held else 0
        if remaining_ms > 0 and not (force and request.session == self.on_offer):
            return BUSY, struct.pack("<I", remaining_ms) + held.signature
        if request.session != self.on_offer:
            return NO_SESSION, struct.pack("<I", self.boot_id)
        if is_late(request):
            return STALE, b""
        self.end_session()
        self.session = Session(request.session, signature, watchdog_ms, now_ms())
        self.on_offer = (self.on_offer + 1) & U32
        return DONE, b""

    def end_session(self):
        if self.session:
            self.session = None
            self.device.make_safe()

    def execute(self, request):
        if request.command not in self.commands:
            return REFUSED, f"it has no command {request.command:#04x}".encode()
        try:
            return DONE, self.commands[request.command](request.payload) or b""
        except Exception as error:  # Whatever a vendor's library raises is the user's to see.
            return REFUSED, (str(error) or type(error).__name__).encode(errors="replace")
