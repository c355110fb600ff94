"""Times a set and a read through the package, in turns with two bare round trips. It prints one JSON value."""

import json
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import beamrig

TURN_STEPS = 500

rig_path, db, steps = sys.argv[1], sys.argv[2], int(sys.argv[3])
echo = subprocess.Popen(["node", Path(__file__).with_name("echo.js")], stdout=subprocess.PIPE, text=True)
assert echo.stdout
link = socket.create_connection(("127.0.0.1", int(echo.stdout.readline())))
link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def two_round_trips(step: int) -> None:
    for call in ("set", "read"):
        link.sendall(json.dumps({"call": call, "args": {"step": step}}).encode() + b"\n")
        json.loads(link.recv(4096))


def set_and_read(step: int) -> None:
    stepped.set(**{key: patterns[step]})
    meter.read()


def microseconds(work: Callable[[int], None]) -> float:
    """The median step, which other programs on the machine disturb less than the mean."""
    times = []
    for step in range(TURN_STEPS):
        start = time.perf_counter()
        work(step)
        times.append(time.perf_counter() - start)
    return 1e6 * statistics.median(times)


def resident_megabytes(pid: int | str) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0]) * 1024 / 1e6


turns = []
with link, beamrig.open_rig(rig_path, db=db) as rig:
    assert rig._host
    # The command only watches its second process, which does the work.
    worker = Path(f"/proc/{rig._host.pid}/task/{rig._host.pid}/children").read_text().strip()
    if "ris" in rig:
        stepped, meter, key, size = rig["ris"], rig["sensor"], "codes", 256
        rig["generator"].transmit()
    else:
        stepped, meter, key, size = rig["array"], rig["array"], "phase_codes", 64
    random = np.random.default_rng(1)
    for _ in range(steps // TURN_STEPS):
        patterns = random.integers(2, size=(TURN_STEPS, size))
        turn = {"oursUs": microseconds(set_and_read), "bareUs": microseconds(two_round_trips)}
        turns.append({**turn, "pythonMb": resident_megabytes("self"), "nodeMb": resident_megabytes(worker)})
echo.wait()
print(json.dumps(turns))
