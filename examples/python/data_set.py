"""Makes a labelled data set for a network that learns a path's angle from the power in each beam.

beamrig run examples/python/data-set.yaml
python3 examples/python/data_set.py beamrig.db data-set.npz
"""

import sys

import numpy as np

import beamrig

db, out = sys.argv[1:]
data = beamrig.load(db, "data-set")

# One row for each finished run, with its beams step by step and chain by chain.
power = (abs(data["sweep"]) ** 2).mean("sweep_sample").stack(beam=("sweep_step", "sweep_channel"))
table = data[["truth.anglesDeg"]].assign(power=power).stack(run=("scene.snrDb", "trial")).transpose("run", ...)
table = table.isel(run=table["done"].values)

power_db = 10 * np.log10(table["power"].values)
np.savez(
    out,
    features=power_db - power_db.max(axis=1, keepdims=True),
    angle_deg=table["truth.anglesDeg"].values[:, 0],
    snr_db=table["scene.snrDb"].values,
    # Each trial has the same path at every SNR, so a split by row would leak the test's paths into the training.
    is_test=table["trial"].values % 5 == 0,
)
print(f"{len(power_db)} examples of {power_db.shape[1]} beams are in {out}.")
