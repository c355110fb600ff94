"""The link that a tracking policy steers. The manual's page is docs/procedures/tracking.md."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._connection import Connection, Fields


class Link:
    """An aim is a direction in beam steps from broadside: one number on a line, and two on a panel."""

    aim: NDArray[np.float64]
    """Of the beam in use."""
    period_s: float
    latency_s: float
    """As asked for, or their means so far where the rig is slower."""

    def __init__(self, connection: Connection, opened: Fields) -> None:
        self._connection = connection
        self.sweep_aims: NDArray[np.float64] = np.array(opened["sweepAims"], float)
        """[beams, axes]: one step apart, over the experiment's range of angles."""
        self.parallel_beams: int = opened["parallelBeams"]
        """How many beams one reading gives."""
        self._follow(opened)

    def next_update(self) -> bool:
        """Holds the beam until the next update is due. False once the track is over."""
        return bool(self._follow(self._connection.call("nextUpdate", {}))["due"])

    def read(self, aims: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Tries the beams [beams, axes], and gives the linear power under each, and its time in seconds."""
        reply = self._connection.call("readBeams", {"aims": np.asarray(aims).tolist()})
        return np.array(reply["powers"], float), np.array(reply["timesS"], float)

    def steer(self, aim: ArrayLike) -> None:
        """Waits out the latency, and changes the beam."""
        self._follow(self._connection.call("steerBeam", {"aim": np.atleast_1d(aim).tolist()}))

    def _follow(self, reply: Fields) -> Fields:
        self.aim, self.period_s, self.latency_s = np.array(reply["aim"], float), reply["periodS"], reply["latencyS"]
        return reply
