"""The cascaded channel by least squares, and the surface's best configuration for any cascade."""
import numpy as np

from ris_pilot import DECHIRP, ROLL_OFF, SAMPLE_TIMES, TONE_STEP, WINDOW, ZC_LENGTH, energies, tone_grid, turn

MOST_TAPS = 16
STATES = np.array([1, 1j, -1, -1j])
TONES, RAMPS = tone_grid(0)
CHIRPED_RAMPS = DECHIRP[:, None] * RAMPS


def solver_for(states):
    design = np.column_stack([states.reshape(len(states), -1), np.ones(len(states))])
    backward = design.conj().T
    inverse = np.linalg.inv(backward @ design)
    return lambda heard: inverse @ (backward @ heard)


def least_squares(samples, solver):
    symbols, antennas, _ = samples.shape
    delays, amplitudes, noise_power = fit_taps(samples.reshape(-1, WINDOW))
    taps = solver(amplitudes.reshape(symbols, -1)).reshape(-1, antennas, len(delays)).T
    return {
        "cascadedChannel": taps[..., :-1].sum(0),
        "directChannel": taps[..., -1].sum(0),
        "tapDelaysSamples": np.sort(delays),
        "noisePower": noise_power,
        **best_configuration(delays, taps[..., :-1]),
    }


def fit_taps(rows):
    """Adds the residual's strongest tone while it stands above the noise. Each takes one pass over the samples."""
    channels, total = len(rows), np.vdot(rows, rows).real
    ceiling = channels + np.sqrt(40 * channels) + 20
    bank = CHIRPED_RAMPS.T @ rows.T
    left = energies(bank)
    tones, projections, explained = [], np.empty((0, channels), complex), 0
    overlaps = np.empty((len(TONES), 0), complex)
    while len(tones) < MOST_TAPS:
        tone = peak_tone(np.sqrt(np.maximum(left, 0)))
        q, r = np.linalg.qr(turn(np.outer(SAMPLE_TIMES, [*tones, tone])))
        projection = rows @ (DECHIRP * q[:, -1].conj())
        gained = energies(projection)
        if gained <= ceiling * (total - explained - gained) / (channels * (WINDOW - len(r))) + 1e-8 * total:
            break
        overlap = q[:, -1] @ RAMPS
        shared = bank @ projection.conj() - overlaps @ (projections @ projection.conj())
        left += gained * abs(overlap) ** 2 - 2 * (overlap.conj() * shared).real
        tones.append(tone)
        projections, overlaps = np.vstack([projections, projection]), np.column_stack([overlaps, overlap])
        factor, explained = r, explained + gained
    delays = -ZC_LENGTH * np.array(tones)
    amplitudes = projections.T @ (np.linalg.inv(factor).T * turn(-(delays**2) / (2 * ZC_LENGTH)))
    return delays, amplitudes, (total - explained) / (channels * (WINDOW - len(tones)))


def peak_tone(magnitudes):
    peak = magnitudes.argmax()
    if peak in (0, len(TONES) - 1):
        return TONES[peak]
    before, at, after = magnitudes[peak - 1 : peak + 2]
    return TONES[peak] + TONE_STEP * (after - before) / (2 * (2 * at - before - after))


def best_configuration(delays, taps):
    """`taps` is delays x antennas x elements."""
    powers, modes = np.linalg.eigh(np.sinc((1 - ROLL_OFF) * (delays[:, None] - delays)))
    factor = modes * np.sqrt(np.maximum(powers, 0))
    cascade = (factor.T @ taps.reshape(len(delays), -1)).reshape(-1, taps.shape[2])
    backward = cascade.conj()

    def toward(phases):
        codes = np.rint(phases * (2 / np.pi)).astype(int) & 3
        return codes, STATES[codes] @ cascade.T

    mode = np.linalg.eigh(cascade @ backward.T)[1][:, -1] @ backward
    codes, outputs = toward(np.angle(mode) + 2 * np.pi * np.arange(15)[:, None] / 15)
    best = energies(outputs).argmax()
    codes, outputs = codes[best], outputs[best]
    while True:
        next_codes, next_outputs = toward(np.angle(outputs @ backward))
        if energies(next_outputs) <= energies(outputs):
            return {"risPhaseIndices": codes, "risGainDb": 10 * np.log10(energies(outputs) / energies(cascade).sum())}
        codes, outputs = next_codes, next_outputs
