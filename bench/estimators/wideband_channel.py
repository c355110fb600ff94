"""The channel from known paths, by LMMSE or the delay-gain method. `heard` is subcarriers x blocks x marks."""
import numpy as np

TAPS, ROLL_OFF, DELAYS = 8, 0.8, 160


def estimate(heard, marks, responses, powers, settings):
    psi, noise = responses[:, marks], settings["noisePower"]
    gains = lmmse_gains(heard, psi, powers, noise)
    result = {}
    if settings["method"] == "dg":
        result["delaysSamples"] = find_delays(gains)
        spectra = np.fft.fft(pulses(result["delaysSamples"]), len(heard), axis=0)
        stacked = (psi * spectra[:, None]).reshape(-1, psi.shape[2])
        shared_powers = powers.sum(0) / (abs(spectra) ** 2).sum(0)
        shared = lmmse_gains(heard.swapaxes(0, 1).reshape(heard.shape[1], -1), stacked, shared_powers, noise)
        gains = shared * spectra[:, None]
    channel = np.empty((heard.shape[1], len(heard), responses.shape[1]), complex)
    np.matmul(gains, responses.swapaxes(-1, -2), out=channel.swapaxes(0, 1))
    return {**result, "channel": channel}


def lmmse_gains(heard, psi, powers, noise):
    amplitudes = np.sqrt(powers)[..., None, :]
    b = psi * amplitudes
    backward = b.conj().swapaxes(-1, -2)
    return heard @ (np.linalg.solve(backward @ b + noise * np.eye(b.shape[-1]), backward).swapaxes(-1, -2) * amplitudes)


def pulses(delays):
    t = np.arange(TAPS)[:, None] - delays
    return np.sinc(t) * (np.pi / 4) * (np.sinc(ROLL_OFF * t + 0.5) + np.sinc(ROLL_OFF * t - 0.5))


CANDIDATES = np.linspace(0, TAPS - 1, DELAYS)
SHAPES = pulses(CANDIDATES) / np.linalg.norm(pulses(CANDIDATES), axis=0)


def find_delays(gains):
    taps = np.fft.ifft(gains, axis=0)[:TAPS].reshape(TAPS, -1)
    taps /= np.linalg.norm(taps, axis=0)
    matches = abs((SHAPES.T @ taps.view(float)).view(complex))
    return CANDIDATES[matches.reshape(DELAYS, *gains.shape[1:]).sum(1).argmax(0)]
