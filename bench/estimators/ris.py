"""The RIS estimators in NumPy and SciPy, for one user and the default waveform. docs/estimators/ris.md has the model."""
import ris_cascade
import ris_paths


def prepare(use, inputs, settings):
    samples, states = inputs["samples"], inputs["risStates"]
    if use == "cascaded-ls":
        solver = ris_cascade.solver_for(states)
        return lambda: ris_cascade.least_squares(samples, solver)
    count, refine = settings.get("paths", 1), settings.get("refine", "joint")
    return lambda: ris_paths.estimate(samples, states, inputs["risToBs"], count, refine)
