"""Uses the installed Python package as a new user would: python try.py RIG, with beamrig on the PATH."""

import sys
from pathlib import Path

import beamrig

assert Path(beamrig.__file__).is_relative_to(sys.prefix) and Path(beamrig.__file__).with_name("py.typed").exists()
with beamrig.open_rig(sys.argv[1], db="python.db") as rig:
    rig["generator"].transmit()
    level = rig["sensor"].read()
assert beamrig.load("python.db")["reading"].item() == level
