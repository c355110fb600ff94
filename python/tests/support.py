import contextlib
import json
import sqlite3
import subprocess
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"


def write(name, value):
    """JSON is YAML too."""
    Path(name).write_text(value if isinstance(value, str) else json.dumps(value))
    return name


def surface_rig(**devices):
    """The surface's sixteen elements are all the path there is, so the level follows the sum of their signs."""
    generator = {"transmitter": {}, "pose": {"positionM": [0, 0, 50]}, "limits": {"powerDbm": 10}}
    ris = {"geometry": {"kind": "planar", "rows": 4, "columns": 4, "spacing": 0.5}, "surface": {"bits": 1}, "pose": {}}
    sensor = {"meter": {"quantity": "power"}, "pose": {"positionM": [0, 0, 60]}}
    usual = {"generator": generator, "ris": ris, "sensor": sensor}
    merged = {name: {**usual.get(name, {}), **devices.get(name, {})} for name in {**usual, **devices}}
    scene = {"kind": "room", "noiseDbm": -250, "directLossDb": 300}
    return write("rig.yaml", {"carrierHz": 5.8e9, "devices": merged, "scene": scene})


def flipped(count):
    return np.arange(16) < count


def loss_db(count):
    return 20 * np.log10(abs(16 - 2 * count) / 16)


def array_rig(**more):
    array = {
        "geometry": {"kind": "line", "elements": 8, "spacing": 0.5},
        "beamformer": {"chains": 2, "phaseBits": 4},
        "receiver": {"adcBits": 12, "gainDb": -30},
    }
    scene = {"paths": [{"angleDeg": 30}], "snrDb": 100}
    devices = {"array": array, "user": {"transmitter": {}}, **more.pop("devices", {})}
    return write("rig.yaml", {"carrierHz": 5.8e9, "devices": devices, "scene": scene, **more})


def real_rig():
    """Its generator counts as real, so waits take real time. It writes "on" and "off" to the file `diary`."""
    link = {"kind": "stdio", "command": ["never-started"]}
    generator = {"driver": "generator", "link": link, "diary": str(Path("diary").resolve())}
    return array_rig(plugins=str(ROOT / "test/support/bench-plugin.mjs"), devices={"generator": generator})


def diary():
    return Path("diary").read_text().split() if Path("diary").exists() else []


def command(*words):
    """What the command prints with --json, whether or not it succeeds."""
    return json.loads(subprocess.run(["beamrig", *map(str, words), "--json"], stdout=subprocess.PIPE).stdout)


def query(sql, db="beamrig.db"):
    with contextlib.closing(sqlite3.connect(f"file:{db}?mode=ro", uri=True)) as log:
        return log.execute(sql).fetchall()


def seconds_until(condition):
    start = time.monotonic()
    while True:
        with contextlib.suppress(sqlite3.OperationalError):
            if condition():
                return time.monotonic() - start
        assert time.monotonic() - start < 120
        time.sleep(0.01)
