"""Times NumPy on one case. Standard input holds the samples and then the lags, as complex128. Prints JSON."""

import json
import statistics
import sys
import time

import numpy as np

BATCHES = 5
BATCH_S = 0.06

method, noise_power = sys.argv[1], float(sys.argv[2])
samples, lags = np.frombuffer(sys.stdin.buffer.read(), np.complex128).reshape(2, -1)
size = len(samples)
n = np.arange(size)


def dft():
    wrapped = ((size - n) * lags + n * np.roll(lags[::-1], 1).conj()) / size
    powers = np.maximum(np.fft.fft(wrapped).real, 0)
    return np.fft.ifft(np.fft.fft(samples) * (powers / (powers + noise_power)))


def dense_solver():
    """The matrix is built beforehand, so only the solve is timed."""
    offsets = n[:, None] - n
    total = np.where(offsets >= 0, lags[abs(offsets)], lags[abs(offsets)].conj()) + noise_power * np.eye(size)
    return lambda: samples - noise_power * np.linalg.solve(total, samples)


def time_batch(estimate):
    start, calls = time.process_time(), 0
    while time.process_time() - start < BATCH_S:
        estimate()
        calls += 1
    return 1000 * (time.process_time() - start) / calls


estimate = dft if method == "dft" else dense_solver()
channel = estimate()
ms = statistics.median(time_batch(estimate) for _ in range(BATCHES))
print(json.dumps({"ms": ms, "version": np.__version__, "channel": channel.view(np.float64).tolist()}))
