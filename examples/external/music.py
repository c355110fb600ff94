"""MUSIC for a line array, as a program for `beamrig reestimate`. It needs only NumPy.

    beamrig reestimate CAMPAIGN --command "python3 music.py" --inputs music --set sources=2

beamrig adds two paths to the command: the inputs, and where the answers go.
"""
import json
import sys

import numpy as np


def music(snapshots, sources, spacing=0.5, rangeDeg=(-90, 90), **_):
    """Ascending angles in degrees from [elements, snapshots]. Element m answers exp(+j 2 pi spacing m sin(angle))."""
    elements = len(snapshots)
    _, vectors = np.linalg.eigh(snapshots @ snapshots.conj().T)
    noise = vectors[:, : elements - sources]
    grid = np.arange(*rangeDeg, 0.02)
    steering = np.exp(2j * np.pi * spacing * np.outer(np.arange(elements), np.sin(np.radians(grid))))
    distance = np.linalg.norm(noise.conj().T @ steering, axis=0)
    dips = 1 + np.flatnonzero((distance[1:-1] < distance[:-2]) & (distance[1:-1] <= distance[2:]))
    return np.sort(grid[dips[np.argsort(distance[dips])[:sources]]])


def main(inputs_path, answers_path):
    inputs = np.load(inputs_path)
    answers = {}
    for run in inputs["runs"]:
        settings = {"sources": 1, **json.loads(inputs[f"run{run}_settings"].item())}
        answers[f"run{run}_anglesDeg"] = music(inputs[f"run{run}_snapshots"], **settings)
    np.savez(answers_path, **answers)


if __name__ == "__main__":
    main(*sys.argv[1:])
