"""A campaign in the log, as an xarray Dataset."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ._errors import Error

if TYPE_CHECKING:
    import xarray


def load(
    db: str | os.PathLike[str] = "beamrig.db", campaign: int | str = "latest", *, scan: bool = False
) -> xarray.Dataset:
    """Gives a campaign, by its id, its name or "latest", with a variable for each metric and each tag of captures.

    Captures, their states and the truth are read only when their values are asked for. In a large campaign, their
    shapes are taken from a sample of the runs; `scan` looks at them all. It needs xarray, and no Node.
    """
    # Importing xarray takes most of a second, which each run of a script that only measures would pay.
    try:
        from ._dataset import read_dataset
    except ModuleNotFoundError as cause:
        raise Error("NO_XARRAY", f"beamrig.load needs {cause.name}.", 'Install it: "pip install xarray".') from cause
    return read_dataset(os.fspath(db), campaign, scan)
