"""The three estimators under pilot contamination, for all users at once."""

import numpy as np


def prepare(use, inputs, settings):
    heard, pilots, own, cross = (inputs[name] for name in ("pilotSnapshots", "pilots", "ownPower", "crossPower"))
    pilot_power, noise_power = settings["pilotPower"], settings["noisePower"]

    def estimate():
        energies = (abs(pilots) ** 2).sum(1)
        despread = heard @ (pilots.conj().T / (np.sqrt(pilot_power) * energies))
        if use == "pilot-ls":
            return {"channels": despread}
        if use == "pilot-mmse":
            total = own + cross.sum(0) + noise_power / (pilot_power * energies)
        else:
            total = (abs(despread) ** 2).mean(0)
        return {"channels": despread * (own / total), "totalPower": total}

    return estimate
