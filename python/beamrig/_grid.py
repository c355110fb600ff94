"""Where each run of a campaign lies among the swept keys and the trials."""

from __future__ import annotations

import json
import math
import re
import sqlite3
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

UNITS = {"Db": "dB", "Dbm": "dBm", "Dbfs": "dBFS", "Dbsm": "dBsm", "Deg": "degree", "Hz": "Hz", "M": "m", "S": "s"}
UNITS |= {"Ms": "ms", "DegPerS": "degree/s", "MPerS": "m/s"}


def units_of(name: str) -> dict[str, str]:
    """The attributes of a key or metric, whose name ends in its unit."""
    found = re.search(r"[a-z0-9](DegPerS|MPerS|(?<!Per)[A-Z][a-z]*)$", name)
    return {"units": UNITS[found[1]]} if found and found[1] in UNITS else {}


class Run(NamedTuple):
    id: int
    point: int
    captures: int
    is_done: bool
    place: tuple[int, ...]


class Grid:
    """Each swept key is a dimension. If the points do not form a grid, `point` is, with the keys as its coordinates."""

    def __init__(self, log: sqlite3.Connection, campaign: int) -> None:
        select = "SELECT trials, runs_total, experiment FROM campaigns WHERE id = ?"
        trials, runs_total, experiment = log.execute(select, (campaign,)).fetchone()
        rows = log.execute(
            """SELECT id, point, trial, params, status = 'done',
                coalesce(captures, (SELECT count(*) FROM captures WHERE run_id = runs.id))
            FROM runs WHERE campaign_id = ? ORDER BY point, trial""",
            (campaign,),
        ).fetchall()
        points = {point: json.loads(text) for point, text in {row[1]: row[3] for row in rows}.items()}
        is_grid = isinstance(json.loads(experiment).get("sweep"), dict)
        self.coords, places = _arrange(points, math.inf if is_grid else runs_total / max(trials, 1))
        trials = max([trials, *(row[2] + 1 for row in rows)])
        self.coords["trial"] = xr.Variable("trial", np.arange(trials))
        self.dims = tuple(name for name, values in self.coords.items() if values.dims == (name,))
        self.shape = tuple(self.coords[name].size for name in self.dims)
        self.runs = [
            Run(key, point, captures, bool(is_done), (*places[point], trial))
            for key, point, trial, _, is_done, captures in rows
        ]
        self.run_at = {run.place: run for run in self.runs}

        ids, done = np.zeros(self.shape, int), np.zeros(self.shape, bool)
        for run in self.runs:
            ids[run.place], done[run.place] = run.id, run.is_done
        self.coords["run_id"] = xr.Variable(self.dims, ids)
        self.coords["done"] = xr.Variable(self.dims, done)


def _arrange(
    points: dict[int, dict[str, Any]], planned_points: float
) -> tuple[dict[str, xr.Variable], dict[int, tuple[int, ...]]]:
    """The coordinates, and each point's place along them."""
    keys = list(dict.fromkeys(key for params in points.values() for key in params))
    columns = {key: _labels([params.get(key) for params in points.values()]) for key in keys}
    axes = {key: {label: at for at, label in enumerate(dict.fromkeys(column))} for key, column in columns.items()}
    places = {point: tuple(axes[key][columns[key][row]] for key in keys) for row, point in enumerate(points)}
    if len(set(places.values())) == len(points) and math.prod(map(len, axes.values())) <= planned_points:
        return {key: xr.Variable(key, list(axis), units_of(key)) for key, axis in axes.items()}, places
    coords = {key: xr.Variable("point", column, units_of(key)) for key, column in columns.items()}
    return {"point": xr.Variable("point", list(points)), **coords}, {point: (at,) for at, point in enumerate(points)}


def _labels(values: list[Any]) -> list[Any]:
    """Numbers stay numbers, with NaN where a point lacks the key. In any other mix, all that is not text is JSON."""
    if all(isinstance(value, (int, float)) for value in values if value is not None):
        return [math.nan if value is None else value for value in values]
    return [value if isinstance(value, str) else json.dumps(value) for value in values]
