"""An array that sweeps. Each sample shows the two codes that it was taken under."""

import struct
import time

from beamrig_adapter import Beamformer, Receiver, SweepingDevice, serve


class Shifters(Beamformer):
    def apply(self, phase_codes, gain_codes):
        self.codes = phase_codes


class Converter(Receiver):
    def tune(self, *state):
        return state

    def capture(self, samples, alignment):
        return int(time.monotonic() * self.state[1]), struct.pack("<2h", *shifters.codes) * samples


shifters = Shifters(2, phase_bits=6)
serve(lambda: SweepingDevice("Sweeping array", shifters, Converter(adc_bits=12), sweep_states=8))
