"""The exact NMSE of the filters of D'Amico, Bacci and Sanguinetti, from dense matrices and a plain sum over angles.

Prints the figures of test/support/holographic-nmse.ts as JSON. Elements are a quarter wavelength apart.
"""

import json

import numpy as np

SPACING = 0.25


def laplacian(centre_deg, step_deg):
    """Angles in radians and their shares, for a spread of 10 degrees, cut to +-90."""
    angles = np.arange(-90 + step_deg / 2, 90, step_deg)
    density = np.exp(-np.sqrt(2) * abs(angles - centre_deg) / 10)
    return np.radians(angles), density / density.sum()


def waves(elements, sines):
    return np.exp(2j * np.pi * SPACING * np.outer(np.arange(elements), sines))


def covariance(elements, sines, shares):
    a = waves(elements, sines)
    return (a * shares) @ a.conj().T


def nmse(assumed, truth, noise):
    """Of the Wiener filter for the assumed covariance."""
    eye = np.eye(len(truth))
    w = assumed @ np.linalg.inv(assumed + noise * eye)
    return (np.trace((eye - w) @ truth @ (eye - w).conj().T + noise * w @ w.conj().T) / np.trace(truth)).real


def diagonal_in(basis, truth):
    return basis.conj().T @ np.diag(np.diag(basis @ truth @ basis.conj().T)) @ basis


def dft(size):
    return np.fft.fft(np.eye(size), norm="ortho")


def line(elements, angle_deg, noise):
    angles, shares = laplacian(angle_deg, 0.005)
    truth = covariance(elements, np.sin(angles), shares)
    lags = np.subtract.outer(np.arange(elements), np.arange(elements))
    assumed = {
        "mmse": truth,
        "dft": diagonal_in(dft(elements), truth),
        "iso": np.sinc(2 * SPACING * lags),
        "los": covariance(elements, [np.sin(np.radians(angle_deg))], 1),
    }
    return {"ls": noise, **{name: nmse(each, truth, noise) for name, each in assumed.items()}}


def cell():
    """16 elements 10 m up, and a user at 19 places from 5 to 100 m. The SNR is -41.1 dB at 1 km, before 10 pilots."""
    places = [
        line(16, -np.degrees(np.arctan2(10, ground)), 10**3.11 * (np.hypot(10, ground) / 1000) ** 3.76)
        for ground in 5 + 5 * (np.arange(19) + 0.5)
    ]
    return {name: np.mean([place[name] for place in places]) for name in places[0]}


def panel():
    """8 by 8 elements, and arrivals around 20 degrees in azimuth and -30 in elevation."""
    azimuths, shares = laplacian(20, 0.2)
    truth = sum(
        share * np.kron(covariance(8, [np.sin(up)], 1), covariance(8, np.cos(up) * np.sin(azimuths), shares))
        for up, share in zip(*laplacian(-30, 0.2))
    )
    return {"mmse": nmse(truth, truth, 0.1), "dft": nmse(diagonal_in(np.kron(dft(8), dft(8)), truth), truth, 0.1)}


print(json.dumps({"line": line(64, -30, 0.1), "cell": cell(), "panel": panel()}))
