"""The wideband estimators in NumPy and SciPy, batched over the subcarriers. docs/estimators/wideband.md has the model."""
import numpy as np

import wideband_channel
import wideband_covariance


def prepare(use, inputs, settings):
    samples, marks = inputs["samples"], inputs["marks"].astype(int)
    offsets = np.fft.fftfreq(samples.shape[1]) * settings["bandwidthHz"]
    spacings = 0.5 * (1 + offsets / settings["carrierHz"])

    def responses(angles_deg):
        """subcarriers x elements x angles"""
        steps = np.exp(2j * np.pi * np.outer(spacings, np.sin(np.radians(angles_deg))))
        powers = np.repeat(steps[:, None], settings["elements"], axis=1)
        powers[:, 0] = 1
        return np.cumprod(powers, axis=1, out=powers)

    heard = samples.swapaxes(0, 1)
    if use == "wideband-channel":
        paths = inputs["anglesDeg"], inputs["powers"]
        return lambda: wideband_channel.estimate(heard, marks, responses(paths[0]), paths[1], settings)
    grid_deg = np.linspace(-30, 30, 2 * settings["elements"])
    covariance = wideband_covariance.Estimator(grid_deg, responses(grid_deg), marks, settings)
    return lambda: covariance.estimate(heard)
