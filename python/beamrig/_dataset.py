"""Puts a campaign's metrics, truth and captures into one Dataset."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._captures import capture_variables, sample_of
from ._grid import Grid, Run, units_of
from ._lazy import Keys, axis_names, field_of, lazy_variable, numeric_fields
from ._log import find_campaign, open_log

FACTS = ("id", "name", "status", "source", "started_at", "experiment", "rig", "devices", "software")


def read_dataset(db: str, reference: int | str, scan: bool) -> xr.Dataset:
    path = Path(db).resolve()
    with open_log(path) as log:
        campaign = find_campaign(log, reference)
        facts = log.execute(f"SELECT {', '.join(FACTS)} FROM campaigns WHERE id = ?", (campaign,)).fetchone()
        grid = Grid(log, campaign)
        estimators, variables = _metrics(log, campaign, grid)
        coords = {**grid.coords, "estimator": xr.Variable("estimator", np.array(estimators, str))}
        variables = {f"{name}_metric" if name in coords else name: values for name, values in variables.items()}
        variables |= _truth(log, path, grid, scan)
        variables |= capture_variables(log, path, grid, {*variables, *coords}, scan)
    return xr.Dataset(variables, coords, dict(zip(FACTS, facts)))


def _metrics(log: sqlite3.Connection, campaign: int, grid: Grid) -> tuple[list[str], dict[str, xr.Variable]]:
    """The estimators, and a variable for each metric. One with several values in a run has a dimension for them."""
    described = json.loads(log.execute("SELECT metrics FROM campaigns WHERE id = ?", (campaign,)).fetchone()[0])
    titles = {metric["name"]: {"long_name": metric["title"]} for metric in described}
    place_of = {run.id: run.place for run in grid.runs}
    estimators: dict[str, int] = {}
    counts: Counter[tuple[int, str, str]] = Counter()
    scores: dict[str, list[tuple[Any, ...]]] = {}
    select = "SELECT run_id, estimator, name, value, weight FROM metrics WHERE campaign_id = ?"
    for run_id, estimator, name, value, weight in log.execute(select, (campaign,)):
        place = (*place_of[run_id], estimators.setdefault(estimator, len(estimators)), counts[run_id, estimator, name])
        counts[run_id, estimator, name] += 1
        scores.setdefault(name, []).append((*place, value, weight))

    variables = {}
    for name, rows in scores.items():
        table = np.array(rows, float)
        places, values, weights = tuple(table[:, :-2].astype(int).T), table[:, -2], table[:, -1]
        steps = places[-1].max() + 1
        dims = (*grid.dims, "estimator", f"{name}_step")
        cube = xr.Variable(dims, np.full((*grid.shape, len(estimators), steps), np.nan), _labels(name, titles))
        cube.values[places] = values
        variables[name] = cube
        if np.any(weights[~np.isnan(values)] != 1):
            variables[f"{name}_weight"] = xr.Variable(dims, np.zeros(cube.shape))
            variables[f"{name}_weight"].values[places] = np.nan_to_num(weights)
    single = {name: values[..., 0] if values.shape[-1] == 1 else values for name, values in variables.items()}
    return list(estimators), single


def _labels(name: str, titles: dict[str, dict[str, str]]) -> dict[str, str]:
    """xarray's plots add the unit to the title themselves."""
    attrs = {**titles.get(name, {}), **units_of(name)}
    if attrs.keys() == {"long_name", "units"}:
        attrs["long_name"] = attrs["long_name"].removesuffix(f" ({attrs['units']})").removesuffix(" (°)")
    return attrs


@dataclass
class _Truths:
    run_at: dict[tuple[int, ...], Run]
    keys: Keys

    def read(self, log: sqlite3.Connection, place: tuple[int, ...]) -> NDArray[Any] | None:
        return field_of(_truth_of(log, self.run_at[place]), self.keys) if place in self.run_at else None


def _truth_of(log: sqlite3.Connection, run: Run) -> str | None:
    row = log.execute("SELECT truth FROM runs WHERE id = ?", (run.id,)).fetchone()
    return row[0] if row else None


def _truth(log: sqlite3.Connection, path: Path, grid: Grid, scan: bool) -> dict[str, xr.Variable]:
    variables = {}
    for keys, form in numeric_fields(_truth_of(log, run) for run in sample_of(grid.runs, scan)).items():
        name = ".".join(("truth", *keys))
        dims = (*grid.dims, *axis_names(name, form))
        variables[name] = lazy_variable(path, _Truths(grid.run_at, keys), dims, grid.shape, form, units_of(name))
    return variables
