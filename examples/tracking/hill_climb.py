"""A policy in Python: read the present beam and its neighbours, and move to the strongest."""

import numpy as np

import beamrig

with beamrig.open_rig() as rig:
    link = rig.link
    strides = rig.parameters["strideSteps"] * np.kron(np.eye(len(link.aim)), [[-1], [1]])
    while link.next_update():
        aims = np.vstack([link.aim, link.aim + strides])
        powers, _ = link.read(aims)
        link.steer(aims[powers.argmax()])
