"""Drive a beamrig testbed from Python, and load its logs. The manual's page is docs/python.md."""

from ._errors import Error, RigWarning
from ._link import Link
from ._load import load
from ._rig import Device, Rig, open_rig

__all__ = ["Device", "Error", "Link", "Rig", "RigWarning", "load", "open_rig"]
