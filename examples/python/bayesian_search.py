"""Finds a surface's pattern from few readings, by Bayesian optimisation over the patterns that focus somewhere.

A Gaussian process models the amplitude at the meter, and each step reads the pattern with the highest upper
confidence bound. Run it by itself, or as the experiment bayesian-search.yaml.
"""

import sys

import numpy as np
from numpy.typing import NDArray

import beamrig

ANGLES_DEG = np.arange(-60, 61, 3)
AIMS = np.array([(az, el, range_m) for az in ANGLES_DEG for el in ANGLES_DEG for range_m in (0.7, 1.4, 100)])
# In units of the distance over which a beam changes: about its width in angle, and its depth in 1 / range.
FEATURES = np.column_stack([AIMS[:, 0] / 10, AIMS[:, 1] / 14, 1 / AIMS[:, 2]])
NOISE = 0.05
EXPLORATION = 1.0
RANDOM_STEPS = 4


def posterior(tried: list[int], amplitudes: list[float]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The mean and standard deviation at every aim, as shares of the strongest amplitude so far."""
    kernel = np.exp(-0.5 * ((FEATURES[tried, None] - FEATURES) ** 2).sum(axis=-1))
    weights = np.linalg.solve(kernel[:, tried] + NOISE**2 * np.eye(len(tried)), kernel)
    mean = np.dot(amplitudes, weights) / max(amplitudes)
    return mean, np.sqrt(np.maximum(1 - (weights * kernel).sum(axis=0), 0))


# With no rig file, it joins the campaign that has started it.
with beamrig.open_rig(*sys.argv[1:2]) as rig:
    random = np.random.default_rng(rig.seed)
    tried: list[int] = []
    amplitudes: list[float] = []
    rig["generator"].transmit()
    for step in range(rig.parameters.get("measurements", 64)):
        if step < RANDOM_STEPS:
            aim = int(random.integers(len(AIMS)))
        else:
            mean, deviation = posterior(tried, amplitudes)
            aim = int(np.argmax(mean + EXPLORATION * deviation))
        rig["ris"].steer(*AIMS[aim])
        tried.append(aim)
        amplitudes.append(10 ** (rig["sensor"].read("search") / 20))

    best = AIMS[tried[np.argmax(amplitudes)]]
    rig["ris"].steer(*best)
    rig.log_metric("bestLevelDbm", 20 * np.log10(max(amplitudes)))
    print(f"{20 * np.log10(max(amplitudes)):.1f} dBm at azimuth {best[0]:g}°, elevation {best[1]:g}°")
