"""A campaign's captures: a variable for each tag, beside their times and the states of the devices."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._grid import Grid, Run, units_of
from ._lazy import Form, Keys, axis_names, field_of, lazy_variable, numeric_fields, unlike_sample

Item = TypeVar("Item")
# A tag, a device and a unit.
Kind = tuple[str, str, str]

PARTS = {"ci16_le": "<i2", "cf32_le": "<f4", "cf64_le": "<f8", "rf64_le": "<f8"}
# Listing captures reads the pages that hold their samples, so above this many only some are looked at.
MAX_LISTED = 20_000
SAMPLE_SIZE = 256
LISTING = "SELECT seq, tag, device, unit, dtype, shape FROM captures WHERE run_id = ?"


def sample_of(items: Sequence[Item], scan: bool) -> Sequence[Item]:
    """Evenly spread, with the first and the last."""
    if scan or len(items) <= SAMPLE_SIZE:
        return items
    return [items[index * (len(items) - 1) // (SAMPLE_SIZE - 1)] for index in range(SAMPLE_SIZE)]


@dataclass
class Series:
    """The captures of one kind."""

    kind: Kind
    form: Form
    # By a run's place: its id, and where in the run each step is.
    steps: dict[tuple[int, ...], tuple[int, Sequence[int]]] = field(default_factory=dict)

    def row(self, log: sqlite3.Connection, place: tuple[int, ...], columns: str) -> tuple[Any, ...] | None:
        run_id, seqs = self.steps.get(place[:-1], (0, ()))
        if place[-1] >= len(seqs):
            return None
        select = f"SELECT tag, device, unit, {columns} FROM captures WHERE run_id = ? AND seq = ?"
        row = log.execute(select, (run_id, seqs[place[-1]])).fetchone()
        if row is None or row[:3] != self.kind:
            raise unlike_sample()
        return tuple(row[3:])


@dataclass
class _Samples:
    series: Series

    def read(self, log: sqlite3.Connection, place: tuple[int, ...]) -> NDArray[Any] | None:
        if (row := self.series.row(log, place, "dtype, shape, scale, data")) is None:
            return None
        dtype, shape, scale, data = row
        values = np.frombuffer(data, PARTS[dtype]).astype(float) * scale
        return np.reshape(values.view(complex) if dtype.startswith("c") else values, _shape_of(dtype, shape))


@dataclass
class _Times:
    series: Series

    def read(self, log: sqlite3.Connection, place: tuple[int, ...]) -> NDArray[Any] | None:
        row = self.series.row(log, place, "time")
        return None if row is None else np.array(row[0], float)


@dataclass
class _States:
    series: Series
    keys: Keys

    def read(self, log: sqlite3.Connection, place: tuple[int, ...]) -> NDArray[Any] | None:
        row = self.series.row(log, place, "state")
        return None if row is None else field_of(row[0], self.keys)


def _shape_of(dtype: str, text: str) -> tuple[int, ...]:
    """A power meter's one value needs no axis."""
    shape = tuple(json.loads(text))
    return () if shape == (1,) and dtype.startswith("r") else shape


def capture_variables(
    log: sqlite3.Connection, path: Path, grid: Grid, taken: Collection[str], scan: bool
) -> dict[str, xr.Variable]:
    """`taken` are names that a tag must not be given."""
    found = _find_series(log, grid.runs, scan or sum(run.captures for run in grid.runs) <= MAX_LISTED)
    tags, tags_and_devices = Counter(kind[:1] for kind in found), Counter(kind[:2] for kind in found)
    variables = {}
    for kind, series in found.items():
        tag, device, unit = kind
        name = "_".join(kind[: 1 + (tags[kind[:1]] > 1) + (tags_and_devices[kind[:2]] > 1)])
        name += "_captures" if name in taken else ""
        dims = (*grid.dims, f"{name}_step")
        places = (*grid.shape, max(len(seqs) for _, seqs in series.steps.values()))
        axes = [f"{name}_channel", f"{name}_sample"] if len(series.form.shape) == 2 else axis_names(name, series.form)
        attrs = {"units": unit, "tag": tag, "device": device}
        variables[name] = lazy_variable(path, _Samples(series), (*dims, *axes), places, series.form, attrs)
        variables[f"{name}.time"] = lazy_variable(path, _Times(series), dims, places, Form((), False), {"units": "s"})
        firsts = (series.row(log, (*place, 0), "state") for place in sample_of(list(series.steps), scan))
        for keys, form in numeric_fields(row[0] for row in firsts if row).items():
            state = ".".join((name, *keys))
            state_dims = (*dims, *axis_names(state, form))
            variables[state] = lazy_variable(path, _States(series, keys), state_dims, places, form, units_of(state))
    return variables


def _find_series(log: sqlite3.Connection, runs: Iterable[Run], lists_all: bool) -> dict[Kind, Series]:
    """Otherwise runs of one point with equally many captures are taken to be alike. Reading them checks that."""
    found: dict[Kind, Series] = {}
    layouts: dict[object, dict[Kind, Sequence[int]]] = {}
    for run in runs:
        likeness = run.id if lists_all else (run.point, run.captures)
        if likeness not in layouts:
            layouts[likeness] = _layout_of(log, run, lists_all, found)
        for kind, seqs in layouts[likeness].items():
            found[kind].steps[run.place] = (run.id, seqs)
    return found


def _layout_of(
    log: sqlite3.Connection, run: Run, lists_all: bool, found: dict[Kind, Series]
) -> dict[Kind, Sequence[int]]:
    """Where in a run each kind of capture is. It adds the kinds to `found`, or widens their forms."""
    rows: list[Any] = []
    if not lists_all:
        probes = sample_of(range(run.captures), scan=False)
        rows = log.execute(f"{LISTING} AND seq IN ({','.join(map(str, probes))}) ORDER BY seq", (run.id,)).fetchall()
    is_uniform = len({row[1:] for row in rows}) == 1
    if not is_uniform and len(rows) < run.captures:
        rows = log.execute(f"{LISTING} ORDER BY seq", (run.id,)).fetchall()
    for tag, device, unit, dtype, shape in dict.fromkeys(row[1:] for row in rows):
        form = Form(_shape_of(dtype, shape), dtype.startswith("c"))
        series = found.setdefault((tag, device, unit), Series((tag, device, unit), form))
        series.form = series.form.holding(form)
    if is_uniform:
        return {rows[0][1:4]: range(run.captures)}
    seqs: dict[Kind, list[int]] = {}
    for row in rows:
        seqs.setdefault(row[1:4], []).append(row[0])
    return dict(seqs)
