"""The client's side of docs/client-protocol.md."""

from __future__ import annotations

import json
import math
import os
import socket
import sys
import threading
import warnings
import weakref
from typing import Any

import numpy as np

from ._errors import Error, RigWarning

Fields = dict[str, Any]

PROTOCOL = 1
DTYPES: dict[str, np.dtype[Any]] = {
    "int32": np.dtype("<i4"),
    "float64": np.dtype("<f8"),
    "complex128": np.dtype("<c16"),
}
# Windows does not let Ctrl-C into a socket call that blocks.
WAKE_S = 0.1 if sys.platform == "win32" else None
CHUNK_BYTES = 1 << 16


class Connection:
    """One client's hold on a rig. beamrig closes the rig when its socket closes."""

    def __init__(self, address: str, secret: str) -> None:
        host, _, port = address.rpartition(":")
        self._address = (host, int(port))
        self._greeting = {"secret": secret, "protocol": PROTOCOL}
        self._lock = threading.RLock()
        # The last is in use. Earlier ones stay open until beamrig is known to have changed over.
        self._sockets: list[socket.socket] = []
        self._is_in_step = True
        _connections.add(self)

    @property
    def is_open(self) -> bool:
        return bool(self._sockets)

    def open(self, args: Fields) -> Fields:
        request = _encode("open", {**args, **self._greeting})
        return _result_of(self._exchange(request, reconnect=True))

    def call(self, call: str, args: Fields) -> Fields:
        request = _encode(call, args)
        with self._lock:
            if not self._sockets:
                raise Error("RIG_CLOSED", "The rig has been closed.", "Open it again.")
            try:
                if not self._is_in_step:
                    self._interrupt()
                self._is_in_step = False
                reply = self._exchange(request)
                self._is_in_step = True
            except BaseException:
                if self._sockets:
                    self._interrupt()
                raise
        return _result_of(reply)

    def close(self) -> None:
        while self._sockets:
            self._sockets.pop().close()

    def _interrupt(self) -> None:
        """Ctrl-C may leave half a message in either direction, so the talk goes on in a new connection."""
        _result_of(self._exchange(_encode("interrupt", self._greeting), reconnect=True))
        while len(self._sockets) > 1:
            self._sockets.pop(0).close()
        self._is_in_step = True

    def _exchange(self, request: bytes, reconnect: bool = False) -> Fields:
        try:
            if reconnect:
                self._sockets.append(socket.create_connection(self._address, timeout=None))
                self._sockets[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._sockets[-1].settimeout(WAKE_S)
            _send(self._sockets[-1], request)
            return _receive(self._sockets[-1])
        except ConnectionError as cause:
            self.close()
            problem = "beamrig has closed the rig, or has itself ended."
            raise Error("CONNECTION_LOST", problem, 'See why with "beamrig show", and open the rig again.') from cause


_connections: weakref.WeakSet[Connection] = weakref.WeakSet()


def _close_inherited() -> None:
    """A forked child's copy of the socket would hide its parent's death, and so leave the transmitters on."""
    for connection in _connections:
        connection.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_inherited)


def _plain(value: object) -> object:
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"{value!r} is no number, text, list or dict")


_to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=_plain).encode
_from_json = json.JSONDecoder().raw_decode


def _encode(call: str, args: Fields) -> bytes:
    """Leaves out the arguments that are None, and sends those that are arrays as bytes."""
    plain, forms, parts = {}, {}, []
    for name, value in args.items():
        if isinstance(value, np.ndarray) and value.ndim > 0:
            if value.dtype.kind not in "biufc":
                raise Error("BAD_SETTING", f"{name} holds values of the type {value.dtype}.", "Give numbers.")
            dtype = "complex128" if value.dtype.kind == "c" else "float64"
            forms[name] = {"dtype": dtype, "shape": value.shape}
            parts.append(value.astype(DTYPES[dtype], copy=False).tobytes())
        elif value is not None:
            plain[name] = value
    try:
        line = _to_json({"call": call, "args": plain, "arrays": forms} if forms else {"call": call, "args": plain})
    except (TypeError, ValueError) as cause:
        raise Error("BAD_SETTING", f'An argument of "{call}" is unusable: {cause}.', "Give finite numbers.") from None
    return b"".join([line.encode(), b"\n", *parts])


def _send(link: socket.socket, request: bytes) -> None:
    rest = memoryview(request)
    while rest:
        try:
            rest = rest[link.send(rest) :]
        except socket.timeout:
            continue


def _receive_more(link: socket.socket, received: bytearray) -> None:
    while True:
        try:
            chunk = link.recv(CHUNK_BYTES)
        except socket.timeout:
            continue
        if not chunk:
            raise ConnectionResetError
        received += chunk
        return


def _receive(link: socket.socket) -> Fields:
    received = bytearray()
    while (start := received.find(b"\n") + 1) == 0:
        _receive_more(link, received)
    reply: Fields = _from_json(received[:start].decode())[0]
    for name, form in reply.get("arrays", {}).items():
        dtype = DTYPES[form["dtype"]]
        end = start + dtype.itemsize * math.prod(form["shape"])
        while len(received) < end:
            _receive_more(link, received)
        reply["result"][name] = np.ndarray(form["shape"], dtype, received[start:end])
        start = end
    return reply


def _result_of(reply: Fields) -> Fields:
    for warning in reply.get("warnings", ()):
        warnings.warn(warning["message"], RigWarning, stacklevel=4)
    if "error" in reply:
        error = reply["error"]
        raise Error(error["code"], error["problem"], error["cure"])
    result: Fields = reply["result"]
    return result
