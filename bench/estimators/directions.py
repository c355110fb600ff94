"""MUSIC on a half-wavelength planar array: a scan that sums over the rows first, then Newton steps on each peak."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

GRID = np.radians(np.linspace(-90, 90, 181))
NEWTON_STEPS = 3


def peaks(power: Array, count: int) -> tuple[Array, Array]:
    """The rows and columns of the highest inner points that exceed their eight neighbours."""
    across = np.maximum(np.maximum(power[:, :-2], power[:, 1:-1]), power[:, 2:])
    around = np.maximum(np.maximum(across[:-2], across[1:-1]), across[2:])
    rows, columns = np.nonzero(power[1:-1, 1:-1] == around)
    best = np.argsort(-power[rows + 1, columns + 1])[:count]
    return rows[best] + 1, columns[best] + 1


def refine(basis: Array, phases: Array, sines: Array) -> Array:
    """Maximises |Uᴴ a|² over each row of sines. Element m has the phase phases[m] · sine."""
    for _ in range(NEWTON_STEPS):
        terms = np.exp(1j * sines @ phases.T)[:, None, :] * basis.conj().T
        value, slope = terms.sum(-1).conj(), 1j * terms @ phases
        curve = -(terms @ (phases[:, :, None] * phases[:, None, :]).reshape(-1, 4)).reshape(*value.shape, 2, 2)
        gradient = (value[..., None] * slope).real.sum(1)
        hessian = (slope.conj()[..., None] * slope[..., None, :] + value[..., None, None] * curve).real.sum(1)
        sines = sines - np.linalg.solve(hessian, gradient[..., None])[..., 0]
    return sines


def prepare(use: str, inputs: dict[str, Array], settings: dict[str, Any]) -> Callable[[], dict[str, Array]]:
    snapshots, sources = inputs["snapshots"], settings["sources"]
    rows, columns = settings["geometry"]["rows"], settings["geometry"]["columns"]
    x, y = np.cos(GRID)[:, None] * np.sin(GRID), np.sin(GRID)
    by_row = np.exp(1j * np.pi * y[:, None] * np.arange(rows))
    by_column = np.exp(1j * np.pi * x[..., None] * np.arange(columns))
    phases = np.pi * np.stack(np.divmod(np.arange(rows * columns), columns)[::-1], 1)

    def estimate() -> dict[str, Array]:
        values, vectors = np.linalg.eigh(snapshots @ snapshots.conj().T / snapshots.shape[1])
        basis = vectors[:, -sources:]
        lines = (by_row @ basis.conj().reshape(rows, -1)).reshape(len(y), columns, sources)
        parts = (by_column @ lines).view(float)
        power = np.einsum("eak,eak->ea", parts, parts)
        row, column = peaks(power, sources)
        sines = refine(basis, phases, np.stack([x[row, column], y[row]], 1))
        elevations = np.arcsin(sines[:, 1])
        azimuths = np.arcsin(sines[:, 0] / np.cos(elevations))
        order, power_db = np.argsort(azimuths), -10 * np.log10(rows * columns - power)
        return {
            "anglesDeg": np.degrees(azimuths[order]),
            "elevationsDeg": np.degrees(elevations[order]),
            "eigenvalues": values[::-1],
            "map.powerDb": power_db - power_db.max(),
        }

    return estimate
