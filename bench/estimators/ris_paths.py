"""zc-sage for a given number of paths: the same moves and tolerances as beamrig's, then the bound and the steering."""
import numpy as np

from ris_cascade import best_configuration
from ris_fit import SYMBOL, Evaluation, Training
from ris_pilot import RATE_HZ, ZC_LENGTH, energies, turn

ROUGH, FINE = 0.3, 1e-3


def estimate(samples, states, to_antennas, count, refine):
    training = Training(samples, states, to_antennas)
    paths, rss = (by_sage if refine == "sage" else jointly)(training, count)
    noise_power = rss / (samples.size - 3 * count)
    tone, doppler, u, v = paths.points.T
    doppler, u, v = wrap(doppler, 1 / SYMBOL), wrap(u, 1), wrap(v, 1)
    delays = ZC_LENGTH * (doppler - tone)
    elevation = np.arcsin(2 * v)
    azimuth = np.arcsin(2 * u / np.cos(elevation))
    gains = paths.gains * turn(-(delays**2) / (2 * ZC_LENGTH))
    rows, columns = (np.arange(size) for size in states.shape[1:])
    waves = (gains[:, None] * turn(np.outer(v, rows)))[..., None] * turn(np.outer(u, columns))[:, None]
    order = np.argsort(delays)
    return {
        "paths": np.column_stack([delays, RATE_HZ * doppler, np.degrees(azimuth), np.degrees(elevation)])[order],
        "std": deviations(training, paths, noise_power, azimuth, elevation)[order],
        "noisePower": noise_power,
        "channel": waves.sum(0),
        **best_configuration(delays, (waves[:, None] * to_antennas).reshape(count, len(to_antennas), -1)),
    }


def wrap(values, period):
    return values - period * np.round(values / period)


def jointly(training, count):
    def refined(paths, tolerance=ROUGH):
        return training.refine(training.samples, paths, tolerance)

    def move(paths, rss, index):
        rival = rival_of(training, paths, index)
        return min((paths, rss), refined(paths.without(index).joined(rival, index)), key=rss_of) if rival else (paths, rss)

    fit = refined(training.paths_at(training.search()[0]))
    for _ in range(count - 1):
        fit = refined(fit[0].joined(training.paths_at(training.search(fit[0])[0])))
    fit = roomy = cycle(training, fit, 2 * ROUGH, move)

    samples = training.samples.size
    for _ in range(3):
        point, score = training.search(roomy[0])
        if samples * np.log1p(2 * score / roomy[1]) <= 3 * np.log(2 * samples):
            break
        roomy = cycle(training, refined(roomy[0].joined(training.paths_at(point))), 2 * ROUGH, move)
    while len(roomy[0].gains) > count:
        overlaps = Evaluation(training.samples, 0, roomy[0]).overlaps[::6, ::6]
        roomy = refined(roomy[0].without((abs(roomy[0].gains) ** 2 / np.linalg.inv(overlaps).diagonal().real).argmin()))
    if roomy[1] < fit[1]:
        fit = cycle(training, roomy, 2 * ROUGH, move)
    return refined(fit[0], FINE)


def by_sage(training, count):
    def step(paths, _, index):
        others = paths.without(index)
        alone, starts = training.residual(others), [paths.only([index]), rival_of(training, paths, index)]
        path, rss = min((training.refine(alone, start, FINE) for start in starts if start), key=rss_of)
        return others.joined(path, index), rss

    paths, rss = training.refine(training.samples, training.paths_at(training.search()[0]), FINE)
    for _ in range(count - 1):
        path, rss = training.refine(training.residual(paths), training.paths_at(training.search(paths)[0]), FINE)
        paths = paths.joined(path)
    return cycle(training, (paths, rss), FINE, step)


def rss_of(fit):
    return fit[1]


def cycle(training, fit, tolerance, update):
    for _ in range(100):
        before = fit[1]
        for index in range(len(fit[0].gains)):
            fit = update(*fit, index)
        if before - fit[1] < tolerance * before / training.samples.size:
            break
    return fit


def rival_of(training, paths, index):
    """Searches for one path anew. Returns None where that leads back to it."""
    found = training.paths_at(training.search(paths.without(index))[0])
    shared = 1
    for a, b in (found.space[0, 0], paths.space[index, 0]), (found.time[0, 0], paths.time[index, 0]):
        shared *= abs(np.vdot(a, b)) ** 2 / (energies(a) * energies(b))
    return None if shared > 0.4 else found


def deviations(training, paths, noise_power, azimuth, elevation):
    """The root of the Cramér-Rao bound on each path's delay, Doppler shift, azimuth and elevation."""
    matrix, _, lengths = Evaluation(training.samples, 0, paths).normal_equations()
    covariance = noise_power / 2 * np.linalg.inv(matrix) / np.outer(lengths, lengths)
    count = len(azimuth)
    gradients = np.zeros((count, 4, 6))
    gradients[:, 0, 2:4] = -ZC_LENGTH, ZC_LENGTH
    gradients[:, 1, 3] = RATE_HZ
    gradients[:, 3, 5] = np.degrees(2 / np.cos(elevation))
    gradients[:, 2, 4] = gradients[:, 3, 5] / np.cos(azimuth)
    gradients[:, 2, 5] = gradients[:, 3, 5] * np.tan(azimuth) * np.tan(elevation)
    return np.sqrt(np.einsum("pqi,pipj,pqj->pq", gradients, covariance.reshape(count, 6, count, 6), gradients))
