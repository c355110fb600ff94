"""An adapter with the roles that the examples lack. Its meter reads where the table stands and what the shifter holds."""

from beamrig_adapter import Beamformer, Device, Meter, Positioner, serve


class Shifters(Beamformer):
    def apply(self, phase_codes, gain_codes):
        self.codes = phase_codes, gain_codes


class Table(Positioner):
    angles, moving = (0, 0), False

    def position(self):
        return (*self.angles, self.moving)

    def move(self, azimuth_deg, elevation_deg):
        self.angles, self.moving = (azimuth_deg, elevation_deg), True

    def stop(self):
        self.moving = False


class Analyser(Meter):
    def tune(self, *state):
        return state

    def measure(self):
        phase_codes, gain_codes = shifters.codes
        return 1.5, [complex(*table.angles), complex(phase_codes[1], gain_codes[1])]


shifters, table = Shifters(2, phase_bits=10, gain_bits=4), Table()
serve(lambda: Device("Every role", [shifters, table, Analyser("s21", "ratio")]))
