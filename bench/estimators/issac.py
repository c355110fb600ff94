"""ISSAC, its baseline and the angle estimators. What depends on the codebook alone is worked out beforehand."""

import numpy as np

from angles import angle_finder, steering

RIDGE = 1e-3


def sample_covariance(signals):
    return signals @ signals.conj().swapaxes(-1, -2) / signals.shape[-1]


def stacked(combiners):
    return combiners.conj().swapaxes(1, 2).reshape(-1, combiners.shape[1])


def despread(heard, pilots):
    return (heard @ (pilots.conj() / np.vdot(pilots, pilots).real)).ravel()


def observer(inputs, reconstruction):
    if reconstruction is None:
        return lambda: sample_covariance(np.concatenate([inputs["snapshots"], inputs["pilotSnapshots"]], 1))
    combiners, sweep = inputs["combiners"], inputs["sweep"]
    steps, elements, chains = combiners.shape
    beams = stacked(combiners)
    if reconstruction == "signal":
        inverse = np.linalg.pinv(beams)
        return lambda: sample_covariance(inverse @ sweep.reshape(steps * chains, -1))
    overlaps = (beams @ beams.conj().T).reshape(steps, chains, steps, chains)
    kernel = np.einsum("iajc,ibjd->iabjcd", overlaps, overlaps.conj()).reshape(steps * chains**2, -1)
    inverse = np.linalg.inv(kernel + RIDGE * kernel.diagonal().real.mean() * np.eye(len(kernel)))

    def observe():
        blocks = (inverse @ sample_covariance(sweep).ravel()).reshape(steps, chains, chains)
        return (combiners @ blocks).swapaxes(0, 1).reshape(elements, -1) @ beams

    return observe


def prepare(use, inputs, settings):
    if use == "ls":
        return lambda: {"channel": despread(inputs["pilotSnapshots"], inputs["pilots"])}
    find = angle_finder("music" if use == "issac" else use, settings["sources"], settings["subarray"])
    if use != "issac":
        return lambda: find(sample_covariance(inputs["snapshots"]))
    observe = observer(inputs, settings.get("reconstruction"))

    def estimate():
        covariance = observe()
        found = find(covariance)
        paths = steering(len(covariance), found["anglesDeg"])
        if "pilotSnapshots" in inputs:
            through, heard = paths, inputs["pilotSnapshots"]
        else:
            through, heard = stacked(inputs["pilotCombiners"]) @ paths, inputs["pilotSweep"]
        gains = np.linalg.lstsq(through, despread(heard, inputs["pilots"]), rcond=None)[0]
        return {**found, "channel": paths @ gains}

    return estimate
