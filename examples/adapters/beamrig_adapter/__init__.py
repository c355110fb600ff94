"""Puts any device that Python can drive on beamrig's native protocol, over standard input and output.

Subclass the roles that the device fills, and hand `serve` a function that opens it. Only the standard library is
needed. The protocol is in docs/protocol.md, and a guide in docs/hardware/own-hardware.md.
"""

from .roles import Beamformer, Device, Meter, Positioner, Receiver, Surface, Transmitter
from .stdio import serve
from .sweeps import SweepingDevice

__all__ = ["Beamformer", "Device", "Meter", "Positioner", "Receiver", "Surface", "SweepingDevice", "Transmitter", "serve"]
