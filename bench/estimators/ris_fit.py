"""
The coarse search and the Gauss-Newton refinement. A point is (tone, Doppler, u, v), in turns. A path and each of its
derivatives is an outer product of a factor over the channels and one over the samples, so no residual is formed.
"""
from typing import NamedTuple

import numpy as np
from scipy import fft

from ris_pilot import DECHIRP, PREFIX, SAMPLE_TIMES, WINDOW, ZC_LENGTH, energies, tone_grid, turn

SYMBOL = ZC_LENGTH + PREFIX
TONES, RAMPS = tone_grid(1 / (2 * SYMBOL))

# The factors of the Jacobian's columns: by the gain's two parts, and by tone, Doppler, u and v.
SPACE_ROWS, TIME_ROWS = np.array([0, 0, 0, 1, 2, 3]), np.array([0, 0, 1, 0, 0, 0])


class Paths(NamedTuple):
    points: np.ndarray
    space: np.ndarray  # paths x 4 x channels: the factor, and its derivatives by Doppler, u and v
    time: np.ndarray  # paths x 2 x samples: the factor, and its derivative by the tone
    gains: np.ndarray

    def without(self, index):
        return self.only(np.arange(len(self.gains)) != index)

    def only(self, indices):
        return Paths(*(part[indices] for part in self))

    def joined(self, other, at=None):
        return Paths(*(np.concatenate([a[:at], b, a[len(a) if at is None else at :]]) for a, b in zip(self, other)))

    def amplitudes(self):
        return self.gains[:, None] * self.space[:, 0]


def ramps_and_slopes(turns, positions):
    ramps = turn(turns[:, None] * positions)
    return np.stack([ramps, ramps * (2j * np.pi * positions)], axis=1)


class Training:
    def __init__(self, samples, states, to_antennas):
        self.symbols, antennas, _ = samples.shape
        self.weights = (states[:, None] * to_antennas).reshape(-1, *states.shape[1:])
        self.samples = samples.reshape(-1, WINDOW) * DECHIRP
        self.bank = RAMPS.T @ self.samples.T
        times = SYMBOL * np.arange(self.symbols)
        self.channel_times = np.repeat(times, antennas)
        self.dopplers = np.arange(-2 * self.symbols, 2 * self.symbols) / (4 * self.symbols * SYMBOL)
        self.rotations = turn(-np.outer(self.dopplers, times))

        rows, columns = 2 * states.shape[1], 2 * states.shape[2]
        v, u = np.meshgrid(fft.fftfreq(rows), fft.fftfreq(columns), indexing="ij")
        visible = np.hypot(np.maximum(abs(u) - 0.5 / columns, 0), np.maximum(abs(v) - 0.5 / rows, 0)) <= 0.5
        self.directions = np.column_stack([u[visible], v[visible]])
        spectra = fft.fft(fft.fft(self.weights.conj(), rows, axis=1), columns, axis=2)
        table = spectra.reshape(len(spectra), -1).take(np.flatnonzero(visible), axis=1)
        parts = np.einsum("cd,cd->d", table.view(float), table.view(float))
        self.scales = 1 / np.sqrt(parts[::2] + parts[1::2])
        self.table = table.reshape(self.symbols, antennas, -1)

    def paths_at(self, points):
        tone, doppler, u, v = points.T
        channels, rows, columns = self.weights.shape
        along = ramps_and_slopes(u, np.arange(columns)).reshape(-1, columns) @ self.weights.reshape(-1, columns).T
        both = along.reshape(len(points), 2 * channels, rows) @ ramps_and_slopes(v, np.arange(rows)).swapaxes(-1, -2)
        plain, by_u = both[:, :channels], both[:, channels:]
        by_doppler = plain[..., 0] * (2j * np.pi * self.channel_times)
        space = np.stack([plain[..., 0], by_doppler, by_u[..., 0], plain[..., 1]], axis=1)
        space *= turn(doppler[:, None, None] * self.channel_times)
        return Paths(points, space, ramps_and_slopes(tone, SAMPLE_TIMES), np.zeros(len(points), complex))

    def search(self, others=None):
        """The best cell of the grid in the samples less the other paths, and the energy that it explains."""
        bank = self.bank - (others.time[:, 0] @ RAMPS).T @ others.amplitudes() if others else self.bank
        strengths, best, point = energies(bank), 0, None
        for tone in np.argsort(-strengths)[:3]:
            if strengths[tone] <= best:
                break
            matched = (bank[tone].reshape(self.symbols, 1, -1) @ self.table)[:, 0]
            scores = abs(self.rotations @ (matched * self.scales))
            doppler, direction = np.unravel_index(scores.argmax(), scores.shape)
            if scores[doppler, direction] ** 2 > best:
                best = scores[doppler, direction] ** 2
                point = [TONES[tone], self.dopplers[doppler], *self.directions[direction]]
        return np.array([point]), best / WINDOW

    def residual(self, paths):
        return self.samples - paths.amplitudes().T @ paths.time[:, 0]

    def refine(self, samples, paths, tolerance):
        """Stops where a step promises to remove less than `tolerance` noise powers. Returns the paths and their RSS."""
        total = np.vdot(samples, samples).real
        current, damping = Evaluation(samples, total, paths), 1e-5
        for _ in range(100):
            matrix, slopes, lengths = current.normal_equations()
            step = np.linalg.solve(matrix + damping * np.eye(len(matrix)), slopes)
            if step @ slopes < tolerance * current.rss / samples.size:
                break
            points = current.paths.points + (step / lengths).reshape(-1, 6)[:, 2:]
            trial = Evaluation(samples, total, self.paths_at(points))
            current, damping = (trial, max(damping / 10, 1e-10)) if trial.rss < current.rss else (current, damping * 30)
        return current.paths, current.rss


class Evaluation:
    """The least-squares gains of some paths, and the inner products among their Jacobian's columns."""

    def __init__(self, samples, total, paths):
        count = len(paths.points)
        space, time = paths.space[:, SPACE_ROWS].reshape(6 * count, -1), paths.time.reshape(2 * count, -1)
        rows = (2 * np.arange(count)[:, None] + TIME_ROWS).ravel()
        backward = time.conj()
        self.overlaps = (space.conj() @ space.T) * (backward @ time.T)[rows[:, None], rows]
        self.heard = np.vecdot(space, (backward @ samples.T)[rows])
        gains = np.linalg.solve(self.overlaps[::6, ::6], self.heard[::6])
        self.paths, self.rss = paths._replace(gains=gains), total - np.vdot(gains, self.heard[::6]).real

    def normal_equations(self):
        """With every column scaled to unit length."""
        factors = np.repeat(self.paths.gains, 6)
        factors[::6], factors[1::6] = 1, 1j
        lengths = abs(factors) * np.sqrt(self.overlaps.diagonal().real)
        factors /= lengths
        slopes = factors.conj() * (self.heard - self.overlaps[:, ::6] @ self.paths.gains)
        return (factors.conj()[:, None] * self.overlaps * factors).real, slopes.real, lengths
