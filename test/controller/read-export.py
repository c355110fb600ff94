"""Reads exports with NumPy, SciPy and the standard library, and compares each with the log that it came from.

Usage: read-export.py LOG CAMPAIGN STEM, for STEM.npz, STEM.mat, STEM.sigmf and STEM.csv. Prints what it found as JSON.
"""
import csv
import hashlib
import json
import sqlite3
import sys
import tarfile
import zipfile

import numpy as np
import scipy.io

log, campaign, stem = sys.argv[1:]
db = sqlite3.connect(log)
db.row_factory = sqlite3.Row
logged = {(c["run_id"], c["seq"]): c for c in db.execute("SELECT * FROM captures WHERE campaign_id = ?", [campaign])}


def decode(data, dtype):
    numbers = np.frombuffer(data, {"ci16_le": "<i2", "cf32_le": "<f4"}.get(dtype, "<f8")).astype(float)
    return numbers[::2] + 1j * numbers[1::2] if dtype[0] == "c" else numbers


def check(run, seq, samples, scale, state):
    capture = logged[run, seq]
    expected = decode(capture["data"], capture["dtype"]).reshape(json.loads(capture["shape"]))
    assert samples.shape == expected.shape and np.array_equal(samples, expected), (run, seq)
    assert scale == capture["scale"] and state == json.loads(capture["state"]), (run, seq)


def read_arrays(file, item, text):
    """item(array, i) is capture i, and text(array) a list of strings."""
    groups = {}
    for name in json.loads(text(file["campaign_captures"])[0]):
        run, seq, scale, carrier = (file[f"{name}_{field}"].ravel() for field in ["run", "seq", "scale", "carrierHz"])
        for i, state in enumerate(text(file[f"{name}_state"])):
            check(run[i], seq[i], item(file[name], i), scale[i], json.loads(state))
        groups[name] = [str(file[name].dtype), list(file[name].shape), [hz for hz in carrier if hz == hz]]
    return {
        "groups": groups,
        "campaign": json.loads(text(file["campaign"])[0]),
        "params": [json.loads(params) for params in text(file["points_params"])],
        "estimators": text(file["metrics_estimator"]),
        "values": [value if value == value else None for value in file["metrics_value"].ravel()],
    }


def read_sigmf():
    recordings = {}
    with tarfile.open(f"{stem}.sigmf") as archive:
        for path in [name for name in archive.getnames() if name.endswith("-meta")]:
            meta = recordings[path] = json.load(archive.extractfile(path))
            about, data = meta["global"], archive.extractfile(path.replace("-meta", "-data")).read()
            assert hashlib.sha512(data).hexdigest() == about["core:sha512"]
            channels = decode(data, about["core:datatype"]).reshape(-1, about["core:num_channels"]).T
            starts = [segment["core:sample_start"] for segment in meta["captures"]]
            for segment, samples in zip(meta["captures"], np.split(channels, starts[1:], axis=1)):
                run, seq, scale, state = (segment[f"beamrig:{key}"] for key in ["run", "seq", "scale", "state"])
                check(run, seq, samples.reshape(about["beamrig:shape"]), scale, state)
    return recordings


def read_csv():
    captures = {}
    with open(f"{stem}.csv", newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            captures.setdefault((int(row["run"]), int(row["seq"])), []).append(row)
    assert captures.keys() == logged.keys()
    for key, rows in captures.items():
        shape = json.loads(logged[key]["shape"])
        samples = np.zeros((shape[0], len(rows) // shape[0]), complex)
        for row in rows:
            samples[int(row["channel"]), int(row["sample"])] = complex(float(row["re"]), float(row["im"] or 0))
        check(*key, samples.reshape(shape), float(rows[0]["scale"]), json.loads(rows[0]["state"]))
    return [rows[-1] for rows in captures.values()]


def phase_steps():
    """From each channel of the first capture to the next."""
    file = np.load(f"{stem}.npz")
    samples = file[next(iter(json.loads(file["campaign_captures"].astype(str).item())))][0]
    return np.angle(np.sum(samples[1:] * samples[:-1].conj(), axis=1)).tolist()


assert zipfile.ZipFile(f"{stem}.npz").testzip() is None
found = {
    "npz": read_arrays(np.load(f"{stem}.npz"), lambda a, i: a[i], lambda a: a.astype(str).ravel().tolist()),
    "mat": read_arrays(
        scipy.io.loadmat(f"{stem}.mat"), lambda a, i: a[..., i], lambda a: [str(cell.item()) for cell in a.ravel()]
    ),
    "sigmf": read_sigmf(),
    "csv": read_csv(),
    "phaseStepsRad": phase_steps(),
}
json.dump(found, sys.stdout)
