"""ISSAC's error against SNR, as examples/papers/issac/power.yaml has it, in batches of trials.

Usage: power.py TRIALS elements|chains. With "elements", noise is drawn at each element at each step.
With "chains" it is drawn behind the combiner, as on the experiment's rig. White noise there is exact for DFT beams.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "estimators"))
from angles import GRID_DEG, STEP_DEG, noise_sums, scan_table, smooth, steering

ELEMENTS, CHAINS, PATHS, SNAPSHOTS, PILOTS, SUBARRAY = 64, 4, 4, 100, 4, 48
STEPS = ELEMENTS // CHAINS
SNRS_DB = [-30, -25, -20, -10, 0, 10]
BATCH = 10

random = np.random.Generator(np.random.SFC64(1))
beams = np.fft.fft(np.eye(ELEMENTS), norm="ortho")
pilots = np.exp(-1j * np.pi * np.arange(PILOTS) ** 2 / PILOTS)
table = scan_table(SUBARRAY)


def normals(*shape):
    """CN(0, 2)"""
    return random.standard_normal((*shape, 2)).view(complex)[..., 0]


def sweep(channel, symbols, deviation, noise_at):
    """The elements' signals, put together again from the steps of a sweep."""
    batch, samples = len(channel), symbols.shape[-1]
    if noise_at == "elements":
        noise = beams.reshape(STEPS, CHAINS, ELEMENTS) @ normals(batch, STEPS, ELEMENTS, samples)
    else:
        noise = normals(batch, ELEMENTS, samples)
    return np.fft.ifft(beams @ channel * symbols + deviation * noise.reshape(batch, ELEMENTS, samples), axis=1, norm="ortho")


def music(signals):
    covariance = signals @ signals.conj().swapaxes(1, 2)
    basis = np.linalg.eigh(smooth(covariance, SUBARRAY))[1][..., -PATHS:]
    form = noise_sums(basis).view(float) @ table.T
    inner = form[:, 1:-1]
    dips = np.where((inner < form[:, :-2]) & (inner <= form[:, 2:]), inner, np.inf)
    at = np.argpartition(dips, PATHS)[:, :PATHS] + 1
    before, middle, after = (np.take_along_axis(form, at + offset, 1) for offset in (-1, 0, 1))
    return GRID_DEG[at] + STEP_DEG * (before - after) / (2 * (before - 2 * middle + after))


def trials(batch, deviation, noise_at):
    """The channels, and each estimator's estimates of them."""
    channel = steering(ELEMENTS, random.uniform(-60, 60, (batch, PATHS))) @ normals(batch, PATHS, 1) / np.sqrt(2)
    symbols = normals(batch, 1, SNAPSHOTS) / np.sqrt(2)
    paths = steering(ELEMENTS, music(sweep(channel, symbols, deviation, noise_at)))
    aimed = paths.conj().swapaxes(1, 2)
    despread = pilots.conj()[:, None] / PILOTS
    heard = aimed @ (channel * pilots + deviation * normals(batch, ELEMENTS, PILOTS)) @ despread
    ls = sweep(channel, pilots, deviation, noise_at) @ despread
    return channel, {"ls": ls, "issac": paths @ np.linalg.solve(aimed @ paths, heard)}


def nrmse(count, snr_db, noise_at):
    deviation = np.sqrt(10 ** (-snr_db / 10) / 2)
    power, errors = 0, {"ls": 0, "issac": 0}
    for first in range(0, count, BATCH):
        channel, estimates = trials(min(BATCH, count - first), deviation, noise_at)
        power += np.linalg.norm(channel) ** 2
        for name, estimate in estimates.items():
            errors[name] += np.linalg.norm(estimate - channel) ** 2
    return {name: np.sqrt(error / power) for name, error in errors.items()}


if __name__ == "__main__":
    points = [nrmse(int(sys.argv[1]), snr_db, sys.argv[2]) for snr_db in SNRS_DB]
    print(json.dumps({"cpuS": time.process_time(), "nrmse": points}))
