"""The five angle methods on a half-wavelength line, from a covariance. A scan needs only a matrix's diagonal sums."""

import numpy as np
from numpy.lib.stride_tricks import as_strided

STEP_DEG = 0.1
GRID_DEG = np.linspace(-90, 90, 1801)


def steering(elements, angles_deg):
    return np.exp(1j * np.pi * np.arange(elements)[:, None] * np.sin(np.radians(angles_deg))[..., None, :])


def smooth(covariance, size):
    """Of one matrix, or of a stack of them."""
    *stack, down, across = covariance.strides
    shape = (*covariance.shape[:-2], covariance.shape[-1] - size + 1, size, size)
    forward = as_strided(covariance, shape, (*stack, down + across, down, across)).mean(-3)
    return (forward + forward[..., ::-1, ::-1].conj()) / 2


def diagonal_sums(matrix):
    """Upwards from the main one. Read with a longer row, the upper triangle has its diagonals in columns."""
    *stack, size, _ = matrix.shape
    padded = np.zeros((*stack, size * (size + 1)), complex)
    padded[..., : size * size] = np.triu(matrix).reshape(*stack, -1)
    return padded.reshape(*stack, size, size + 1)[..., :size].sum(-2)


def noise_sums(basis):
    sums = -diagonal_sums(basis @ basis.conj().swapaxes(-1, -2))
    sums[..., 0] += basis.shape[-2]
    return sums


def scan_table(size):
    """Its product with the diagonal sums, seen as real pairs, is the quadratic form on the grid."""
    table = 2 * steering(size, GRID_DEG).T.conj()
    table[:, 0] = 1
    return np.ascontiguousarray(table).view(float)


def peaks(form, sign, count):
    height = sign * form
    found = np.flatnonzero((height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:])) + 1
    at = found[np.argsort(-height[found])[:count]]
    before, middle, after = form[at - 1], form[at], form[at + 1]
    return np.sort(GRID_DEG[at] + STEP_DEG * (before - after) / (2 * (before - 2 * middle + after)))


def angles_of(steps):
    return np.sort(np.degrees(np.arcsin(np.angle(steps) / np.pi)))


def angle_finder(method, sources, size):
    table = scan_table(size)

    def scan(sums, sign):
        form = table @ sums.view(float)
        power_db = sign * 10 * np.log10(form)
        return {"anglesDeg": peaks(form, sign, sources), "spectrum.powerDb": power_db - power_db.max()}

    def find(covariance):
        smoothed = smooth(covariance, size)
        if method in ("bartlett", "capon"):
            values = np.linalg.eigvalsh(smoothed)
            matrix, sign = (smoothed, 1) if method == "bartlett" else (np.linalg.inv(smoothed), -1)
            return {"eigenvalues": values[::-1], **scan(diagonal_sums(matrix), sign)}
        values, vectors = np.linalg.eigh(smoothed)
        return {"eigenvalues": values[::-1], **from_subspace(vectors[:, -sources:])}

    def from_subspace(basis):
        if method == "esprit":
            return {"anglesDeg": angles_of(np.linalg.eigvals(np.linalg.lstsq(basis[:-1], basis[1:], rcond=None)[0]))}
        sums = noise_sums(basis)
        if method == "music":
            return scan(sums, -1)
        roots = np.roots(np.concatenate([sums[::-1], sums[1:].conj()]))
        inside = roots[abs(roots) < 1]
        return {"anglesDeg": angles_of(inside[np.argsort(-abs(inside))[:sources]])}

    return find
