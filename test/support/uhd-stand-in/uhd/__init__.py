"""Stands in for UHD's Python module: a USRP whose transmitter is cabled to its receivers."""

import os

from . import types, usrp

os.write(1, b"[INFO] [UHD] a banner on standard output\n")
