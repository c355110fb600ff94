"""Serves one family's NumPy estimators. A line of JSON either brings a case and gets its answer, or asks for a time."""

import base64
import importlib
import json
import sys
import time

import numpy as np

if not hasattr(np, "vecdot"):  # before NumPy 2
    np.vecdot = lambda a, b, axis=-1: (a.conj() * b).sum(axis)

TYPES = {"complex": np.complex128, "real": np.float64}


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["base64"]), TYPES[array["kind"]]).reshape(array["shape"]).copy()


def packed(value):
    if isinstance(value, np.generic):
        return value.item()
    kind = "complex" if np.iscomplexobj(value) else "real"
    data = np.ascontiguousarray(value, TYPES[kind]).tobytes()
    return {"kind": kind, "shape": value.shape, "base64": base64.b64encode(data).decode()}


def time_for(duration_ms, call):
    start, calls, batch = time.process_time(), 0, 1
    while 1000 * (time.process_time() - start) < duration_ms:
        for _ in range(batch):
            call()
        calls, batch = calls + batch, 2 * batch
    return 1000 * (time.process_time() - start) / calls


family = importlib.import_module(sys.argv[1].replace("-", "_"))
for line in sys.stdin:
    asked = json.loads(line)
    if "forMs" in asked:
        answer = time_for(asked["forMs"], estimate)
    else:
        inputs = {name: unpacked(array) for name, array in asked["inputs"].items()}
        estimate = family.prepare(asked["use"], inputs, asked["settings"])
        answer = estimate()
    print(json.dumps(answer, default=packed), flush=True)
