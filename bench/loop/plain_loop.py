"""Stores the loop's points as QCoDeS does, and does nothing else. It is a ceiling for QCoDeS, and is not QCoDeS.

As there: a write-ahead log with SQLite's default page size and syncing, a row for each point, arrays as .npy of
version 3, and one commit every five seconds. Left out: parameters, validation, the cache in memory and all metadata.
"""

import io
import sqlite3
import time

import numpy as np

from points import BEAMS, database, gives, points, precomputed, timed

WRITE_PERIOD_S = 5
ROWS_A_STATEMENT = 500


def as_npy(array):
    file = io.BytesIO()
    np.lib.format.write_array(file, array, version=(3, 0), allow_pickle=False)
    return file.getbuffer()


def flush(values):
    with connection:
        for first in range(0, len(values), 2 * ROWS_A_STATEMENT):
            some = values[first : first + 2 * ROWS_A_STATEMENT]
            connection.execute("INSERT INTO results (beam, reading) VALUES " + ",".join(["(?,?)"] * (len(some) // 2)), some)
    values.clear()


readings = precomputed()
sqlite3.register_adapter(np.ndarray, as_npy)
connection = sqlite3.connect(database)
connection.execute("PRAGMA journal_mode = WAL")
column = "numeric" if gives == "powers" else "array"
connection.execute(f"CREATE TABLE results (id INTEGER PRIMARY KEY, beam numeric, reading {column})")

with timed():
    waiting, flushed_at = [], time.perf_counter()
    for point in range(points):
        waiting += (point % BEAMS, readings[point % BEAMS])
        if time.perf_counter() - flushed_at > WRITE_PERIOD_S:
            flush(waiting)
            flushed_at = time.perf_counter()
    flush(waiting)

assert connection.execute("SELECT count(*) FROM results").fetchone() == (points,)
