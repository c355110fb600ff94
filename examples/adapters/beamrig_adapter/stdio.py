"""Serves a device on standard input and output, and leaves it safe however the program ends."""

import os
import queue
import signal
import sys
import threading

from .frames import requests_in
from .sessions import Server

WATCH_S = 0.05
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def serve(open_device):
    """Calls `open_device()` for a `Device`, and serves it until the input ends or a signal comes."""
    source, sink = take_streams()
    device = open_device()
    stopping = threading.Event()
    for number in STOP_SIGNALS:
        # An exception here could cut a vendor's call in half, or the very call that switches off.
        signal.signal(number, lambda *_: stopping.set())
    requests = queue.SimpleQueue()
    threading.Thread(target=listen, args=(source, requests), daemon=True).start()
    try:
        server = Server(device, lambda frame: write_all(sink, frame))
        while not stopping.is_set():
            try:
                request = requests.get(timeout=WATCH_S)
            except queue.Empty:
                server.watch()
                continue
            if request is None:
                break
            server.serve(request)
            server.watch()
    except BrokenPipeError:
        pass  # The controller has died.
    finally:
        device.make_safe()


def take_streams():
    """Keeps both pipes for the protocol. What else is printed, by Python or by C, goes to standard error."""
    source, sink = os.dup(0), os.dup(1)
    os.dup2(2, 1)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    sys.stdout = sys.stderr
    if sys.platform == "win32":
        import msvcrt

        for pipe in (source, sink):
            msvcrt.setmode(pipe, os.O_BINARY)
    return source, sink


def listen(source, requests):
    try:
        for request in requests_in(iter(lambda: os.read(source, 1 << 16), b"")):
            requests.put(request)
    finally:
        requests.put(None)


def write_all(sink, data):
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(sink, rest) :]
