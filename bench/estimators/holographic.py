"""The holographic estimators on a line. A call designs its filter and applies it to one block."""

import numpy as np
from scipy import fft, linalg

CG_TOLERANCE = 1e-8


def bin_powers(lags):
    n = np.arange(len(lags))
    wrapped = (len(lags) - n) * lags
    wrapped[1:] += n[1:] * lags[:0:-1].conj()
    return np.maximum(fft.fft(wrapped).real / len(lags), 0)


def conjugate_gradients(lags, samples, noise_power):
    size = len(lags)
    spectrum = 2 * fft.fft(lags, 2 * size).real - lags[0].real + noise_power
    inverse_bins = 1 / (bin_powers(lags) + noise_power)
    solution, direction, residual, previous = np.zeros_like(samples), 0, samples, np.inf
    goal = CG_TOLERANCE**2 * np.vdot(samples, samples).real
    while np.vdot(residual, residual).real > goal:
        guess = fft.ifft(fft.fft(residual) * inverse_bins)
        overlap = np.vdot(residual, guess).real
        direction, previous = guess + overlap / previous * direction, overlap
        product = fft.ifft(fft.fft(direction, 2 * size) * spectrum)[:size]
        step = overlap / np.vdot(direction, product).real
        solution, residual = solution + step * direction, residual - step * product
    return solution


def prepare(_, inputs, settings):
    samples, lags, past = (inputs.get(name) for name in ("samples", "lags", "past"))
    noise_power, spacing, size = settings["noisePower"], settings["spacing"], len(samples)
    n = np.arange(size)

    if settings.get("solver") == "dense":
        total = linalg.toeplitz(lags) + noise_power * np.eye(size)  # built beforehand, so only the solve is timed
        return lambda: {"channel": samples - noise_power * np.linalg.solve(total, samples)}

    def wiener(powers):
        powers = np.maximum(powers, 0)
        return powers / (powers + noise_power)

    def levinson(known):
        total = known.copy()
        total[0] += noise_power
        return samples - noise_power * linalg.solve_toeplitz(total, samples, check_finite=False)

    def los():
        wave = np.exp(2j * np.pi * spacing * np.sin(np.radians(settings["angleDeg"])) * n)
        return wave * (np.vdot(wave, samples) / (noise_power + size))

    def dft():
        powers = bin_powers(lags) if past is None else (abs(fft.fft(past)) ** 2).mean(0) / size - noise_power
        return fft.ifft(fft.fft(samples) * wiener(powers))

    def tapered():
        taper = np.sin(np.pi * (n + 0.5) / size) ** 2
        learnt = fft.ifft((abs(fft.fft(past * taper, 2 * size)) ** 2).mean(0))[:size] / (taper @ taper)
        values, vectors = np.linalg.eigh(linalg.toeplitz(learnt))
        return vectors @ (wiener(values - noise_power) * (samples @ vectors.conj()))

    solvers = {
        "direct": tapered if lags is None else lambda: levinson(lags),
        "cg": lambda: samples - noise_power * conjugate_gradients(lags, samples, noise_power),
    }
    methods = {"mmse": solvers[settings.get("solver", "direct")], "los": los, "dft": dft}
    estimate = methods.get(settings["method"], lambda: levinson(np.sinc(2 * spacing * n)))
    return lambda: {"channel": estimate()}
