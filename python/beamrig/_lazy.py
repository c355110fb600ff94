"""Variables that read the log only when their values are asked for."""

from __future__ import annotations

import itertools
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from ._errors import Error
from ._log import open_log

Keys = tuple[str, ...]


class Cells(Protocol):
    """An array for each run, or for each capture of a run."""

    def read(self, log: sqlite3.Connection, place: tuple[int, ...]) -> NDArray[Any] | None:
        """None where nothing was measured."""


@dataclass(frozen=True)
class Form:
    """What holds any of a variable's cells."""

    shape: tuple[int, ...]
    is_complex: bool

    def holding(self, other: Form) -> Form:
        axes = itertools.zip_longest(self.shape, other.shape, fillvalue=1)
        return Form(tuple(map(max, axes)), self.is_complex or other.is_complex)


def unlike_sample() -> Error:
    problem = "A run is unlike those that were looked at when the campaign was loaded, or has been measured again."
    return Error("UNEVEN_CAMPAIGN", problem, "Load it again, with scan=True.")


class _LogArray(BackendArray):
    def __init__(self, path: Path, cells: Cells, places: tuple[int, ...], form: Form) -> None:
        self.path, self.cells, self.form = path, cells, form
        self.shape = (*places, *form.shape)
        self.dtype: np.dtype[Any] = np.dtype(complex if form.is_complex else float)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        chosen = [
            np.asarray(range(size)[part] if isinstance(part, slice) else part, int)
            for size, part in zip(self.shape, key)
        ]
        axes = [np.atleast_1d(each) for each in chosen]
        outer = len(axes) - len(self.form.shape)
        is_whole = all(isinstance(part, slice) and part == slice(None) for part in key[outer:])
        within: Any = ... if is_whole else np.ix_(*axes[outer:])
        values = np.full([len(axis) for axis in axes], np.nan, self.dtype)
        with open_log(self.path) as log:
            for at in np.ndindex(*values.shape[:outer]):
                cell = self.cells.read(log, tuple(int(axis[index]) for axis, index in zip(axes, at)))
                if cell is not None:
                    values[at] = self._padded(cell)[within]
        return values.reshape([each.size for each in chosen if each.ndim > 0])

    def _padded(self, cell: NDArray[Any]) -> NDArray[Any]:
        if self.form.holding(form_of(cell)) != self.form:
            raise unlike_sample()
        if cell.shape == self.form.shape:
            return cell
        cell = cell.reshape(cell.shape + (1,) * (len(self.form.shape) - cell.ndim))
        return np.pad(
            cell, [(0, full - size) for full, size in zip(self.form.shape, cell.shape)], constant_values=np.nan
        )


def form_of(cell: NDArray[Any]) -> Form:
    return Form(cell.shape, cell.dtype.kind == "c")


def lazy_variable(
    path: Path, cells: Cells, dims: Sequence[str], places: tuple[int, ...], form: Form, attrs: dict[str, str]
) -> xr.Variable:
    """Where a cell is missing or smaller than the form, it has NaN."""
    return xr.Variable(dims, indexing.LazilyIndexedArray(_LogArray(path, cells, places, form)), attrs)


def axis_names(name: str, form: Form) -> list[str]:
    return [f"{name}_index"] if len(form.shape) == 1 else [f"{name}_axis{axis}" for axis in range(len(form.shape))]


def numeric_fields(texts: Iterable[str | None]) -> dict[Keys, Form]:
    """The numbers and arrays that any of these JSON documents has, by their keys."""
    forms: dict[Keys, Form] = {}
    for text in texts:
        for keys, cell in _leaves(json.loads(text or "{}"), ()):
            forms[keys] = forms.get(keys, form_of(cell)).holding(form_of(cell))
    return forms


def field_of(text: str | None, keys: Keys) -> NDArray[Any] | None:
    value = json.loads(text or "{}")
    for key in keys:
        value = _fields_of(value).get(key)
    return _as_array(value)


def _leaves(value: Any, keys: Keys) -> Iterator[tuple[Keys, NDArray[Any]]]:
    if (cell := _as_array(value)) is not None:
        if cell.size > 0:
            yield keys, cell
    else:
        for key, inner in _fields_of(value).items():
            yield from _leaves(inner, (*keys, key))


def _fields_of(value: Any) -> dict[str, Any]:
    """A list of records, such as paths, has a list for each of their fields."""
    if isinstance(value, list) and all(isinstance(each, dict) for each in value):
        return {key: [each.get(key) for each in value] for key in dict.fromkeys(itertools.chain(*value))}
    return value if isinstance(value, dict) else {}


def _as_array(value: Any) -> NDArray[Any] | None:
    """JSON writes NaN as null, and a complex array as its shape and two flat lists."""
    parts = _fields_of(value)
    if parts.keys() - {"shape"} == {"re", "im"}:
        values = np.array(parts["re"], float) + 1j * np.array(parts["im"], float)
        return np.reshape(values, parts["shape"] if "shape" in parts and isinstance(value, dict) else np.shape(values))
    try:
        return np.array(value, float) if isinstance(value, (int, float, list)) else None
    except (TypeError, ValueError):
        return None
