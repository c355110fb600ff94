"""A device that takes a whole sweep of beams in one request."""

import struct
import time
from typing import Any, Callable, Optional

from .roles import Beamformer, Device, Receiver

SET_BEAMFORMER, CAPTURE, SWEEP = 0x11, 0x22, 0x24
HEADER = struct.Struct("<4I")


class SweepingDevice(Device):
    """`receiver` is behind `beamformer`. `sweep_states` is the rig's `beamformer.sweepStates`."""

    def __init__(
        self,
        model: str,
        beamformer: Beamformer,
        receiver: Receiver,
        sweep_states: int,
        serial: Optional[str] = None,
        **details: Any,
    ) -> None:
        super().__init__(model, [beamformer, receiver], serial, **details)
        beamformer.description["sweepStates"] = sweep_states
        self._receiver = receiver
        self._sweep_states = sweep_states

    def commands(self) -> dict[int, Callable[[bytes], bytes]]:
        return {**super().commands(), SWEEP: self._sweep}

    def _sweep(self, payload: bytes) -> bytes:
        samples, alignment, settle_samples, count = HEADER.unpack_from(payload)
        states = payload[HEADER.size :]
        if not 0 < count <= self._sweep_states or not states or len(states) % count:
            raise ValueError(f"it sweeps 1 to {self._sweep_states} states of equal length")
        _, sample_rate_hz, _ = self._receiver.state
        steps, size, captures = super().commands(), len(states) // count, []
        for at in range(0, len(states), size):
            steps[SET_BEAMFORMER](states[at : at + size])
            if settle_samples:
                time.sleep(settle_samples / sample_rate_hz)
            captures.append(steps[CAPTURE](struct.pack("<II", samples, alignment)))
        return b"".join(captures)
