"""Reading the log's views, which docs/log.md describes."""

from __future__ import annotations

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from ._errors import Error

APPLICATION_ID = 0x42524947


@contextlib.contextmanager
def open_log(path: Path) -> Iterator[sqlite3.Connection]:
    """Read-only, and as of one moment, though a campaign may be adding to it."""
    if not path.is_file():
        raise Error("NO_LOG", f"There is no log at {path}.", "Check the path.")
    # SQLite needs side files to read a log that may change, and cannot make them in a read-only folder.
    is_frozen = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    uri = f"{path.as_uri()}?{'immutable=1' if is_frozen else 'mode=ro'}"
    try:
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as log:
            log.execute("BEGIN")
            if log.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise Error("NOT_A_LOG", f"{path} is not a log of beamrig.", "Check the path.")
            yield log
    except sqlite3.Error as cause:
        raise Error("LOG_UNREADABLE", f"{path} cannot be read: {cause}.", 'Try "beamrig verify" on it.') from cause


def find_campaign(log: sqlite3.Connection, reference: int | str) -> int:
    """An id, a name (which stands for its newest campaign) or "latest"."""
    ids_and_names: list[tuple[int, str]] = log.execute("SELECT id, name FROM campaigns ORDER BY id DESC").fetchall()
    text = str(reference)
    found = [key for key, _ in ids_and_names if str(key) == text]
    found += [key for key, name in ids_and_names if text in (name, "latest")]
    if found:
        return found[0]
    newest = ", ".join(f"{key} ({name})" for key, name in ids_and_names[:5]) or "none"
    raise Error("UNKNOWN_CAMPAIGN", f'The log has no campaign "{reference}".', f"Its newest are: {newest}.")
