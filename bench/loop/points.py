"""What the loop's two peers share. Each is started as: SCRIPT DATABASE powers|captures POINTS"""

import json
import sys
import time
from contextlib import contextmanager

import numpy as np

BEAMS = 256

database, gives, points = sys.argv[1], sys.argv[2], int(sys.argv[3])


def precomputed():
    """One reading for each beam: a power, or 4 x 1,024 samples in single precision."""
    random = np.random.default_rng(1)
    if gives == "powers":
        return random.normal(size=BEAMS).tolist()
    return list(random.standard_normal((BEAMS, 4, 2048), dtype=np.float32).view(np.complex64))


@contextmanager
def timed():
    cpu, elapsed = time.process_time(), time.perf_counter()
    yield
    print(json.dumps({"cpuS": time.process_time() - cpu, "elapsedS": time.perf_counter() - elapsed}))
