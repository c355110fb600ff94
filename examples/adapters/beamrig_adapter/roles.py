"""The roles that a device can fill. Each turns its commands' bytes into calls of the methods that you write.

To refuse a command, raise any exception: the user is shown its text. Where a method is to return what the hardware
then holds, rounded as it may be, the role keeps that as its `state`.
"""

import struct
from abc import ABC, abstractmethod


class Device:
    """`details`, such as a firmware version, go into the log."""

    def __init__(self, model, roles, serial=None, **details):
        self.roles = roles
        self.identity = {"model": model, **({} if serial is None else {"serial": str(serial)}), **details}

    def describe(self):
        return {**self.identity, "roles": {role.name: role.description for role in self.roles}}

    def commands(self):
        return {code: command for role in self.roles for code, command in role.commands().items()}

    def make_safe(self):
        """Whether that changed anything. A role that fails does not keep the others from their turn."""
        changed, failure = False, None
        for role in self.roles:
            try:
                changed |= role.make_safe()
            except Exception as error:
                failure = error
        if failure:
            raise failure
        return changed


class Role(ABC):
    name: str
    description: dict

    @abstractmethod
    def commands(self):
        """By code: a function from the request's payload to the reply's."""

    def make_safe(self):
        """Whether that changed anything."""
        return False


class Beamformer(Role):
    name = "beamformer"

    def __init__(self, elements, phase_bits, gain_bits=0, chains=1, architecture="full"):
        self.description = dict(
            elements=elements, chains=chains, architecture=architecture, phaseBits=phase_bits, gainBits=gain_bits
        )
        self._shifters = elements * chains if architecture == "full" else elements
        self._layout = struct.Struct(f"<I{self._shifters}H{self._shifters if gain_bits else 0}B")
        self._held = self._layout.pack(self._shifters, *[0] * (self._shifters * (2 if gain_bits else 1)))

    @abstractmethod
    def apply(self, phase_codes, gain_codes):
        """Sets every shifter, chain by chain. There are no gain codes unless there are attenuators."""

    def commands(self):
        return {0x10: lambda _: self._held, 0x11: self._set}

    def _set(self, payload):
        _, *codes = self._layout.unpack(payload)
        phase_codes, gain_codes = codes[: self._shifters], codes[self._shifters :]
        bits = self.description
        if max(phase_codes) >> bits["phaseBits"] or max(gain_codes, default=0) >> bits["gainBits"]:
            raise ValueError("a code has too many bits")
        self.apply(phase_codes, gain_codes)
        self._held = payload
        return payload


class Surface(Role):
    name = "surface"

    def __init__(self, rows, columns, bits=1, absorbing=False):
        self.description = dict(rows=rows, columns=columns, bits=bits, absorbing=absorbing)
        self._width = bits + absorbing
        self._pattern_bits = rows * columns * self._width
        self._held = bytes((self._pattern_bits + 7) // 8)

    @abstractmethod
    def apply(self, codes):
        """Sets every element, row by row or in the order of the rig's `wiring`."""

    def commands(self):
        return {0x40: lambda _: struct.pack("<II", 0, 0) + self._held, 0x41: self._set}

    def _set(self, payload):
        if len(payload) != len(self._held):
            raise ValueError(f"a pattern has {len(self._held)} bytes, not {len(payload)}")
        digits = "".join(f"{byte:08b}" for byte in payload)
        self.apply([int(digits[at : at + self._width], 2) for at in range(0, self._pattern_bits, self._width)])
        self._held = payload
        return payload


class Receiver(Role):
    name = "receiver"
    STATE = struct.Struct("<3d")

    def __init__(self, channels=1, adc_bits=0):
        self.description = dict(channels=channels, adcBits=adc_bits)
        self.state = (0.0, 0.0, 0.0)

    @abstractmethod
    def tune(self, carrier_hz, sample_rate_hz, gain_db):
        """Returns the three as the hardware then holds them."""

    @abstractmethod
    def capture(self, samples, alignment):
        """Starts at a multiple of `alignment` on the sample clock, and returns that sample's number and the bytes.

        They are I and Q, channel by channel: little-endian float32, or int16 if there are `adc_bits`.
        """

    def commands(self):
        return {0x20: lambda _: self.STATE.pack(*self.state), 0x21: self._set, 0x22: self._capture}

    def _set(self, payload):
        self.state = self.tune(*self.STATE.unpack_from(payload))
        return self.STATE.pack(*self.state)

    def _capture(self, payload):
        start, data = self.capture(*struct.unpack_from("<II", payload))
        return struct.pack("<Q", start) + bytes(data)


class Transmitter(Role):
    name = "transmitter"
    STATE = struct.Struct("<?2d")
    PIECE = struct.Struct("<BII")

    def __init__(self, channels=1):
        self.description = dict(channels=channels)
        self.on = False
        self.state = (0.0, 0.0)
        self._waveform = [bytearray() for _ in range(channels)]

    @abstractmethod
    def start(self, waveform, carrier_hz, power_dbm):
        """Plays the waveform in a loop, and returns the carrier and power as the hardware then holds them.

        `waveform` has the bytes of each channel: I and Q as little-endian float32.
        """

    @abstractmethod
    def stop(self):
        """Stops transmitting. It is also called after a `start` that failed."""

    def is_playing(self):
        """Override this if playing can break off. The controller then measures the run again."""
        return True

    def commands(self):
        return {0x30: self._read, 0x31: self._set, 0x32: self._load}

    def make_safe(self):
        was_on = self.on
        if was_on:
            self.stop()
            self.on = False
        return was_on

    def _read(self, _):
        return self.STATE.pack(self.on and self.is_playing(), *self.state)

    def _set(self, payload):
        on, *tuning = self.STATE.unpack_from(payload)
        self.make_safe()
        if on:
            self.on = True
            try:
                self.state = self.start([bytes(channel) for channel in self._waveform], *tuning)
            except Exception:
                self.make_safe()
                raise
        return self.STATE.pack(self.on, *self.state)

    def _load(self, payload):
        channel, _, first_sample = self.PIECE.unpack_from(payload)
        self._waveform[channel][8 * first_sample :] = payload[self.PIECE.size :]


class Meter(Role):
    name = "meter"
    STATE = struct.Struct("<2dI2d")

    def __init__(self, quantity="power", unit="dBm"):
        self.description = dict(quantity=quantity, unit=unit)
        self.state = (0.0, 0.0, 1, 1.0, 0.0)

    @abstractmethod
    def tune(self, center_hz, span_hz, points, bandwidth_hz, power_dbm):
        """Returns the five as the hardware then holds them."""

    @abstractmethod
    def measure(self):
        """Returns the time in seconds, and a fresh reading of each point: a float, or a complex number for S21."""

    def commands(self):
        return {0x50: lambda _: self.STATE.pack(*self.state), 0x51: self._set, 0x52: self._measure}

    def _set(self, payload):
        self.state = self.tune(*self.STATE.unpack_from(payload))
        return self.STATE.pack(*self.state)

    def _measure(self, _):
        time_s, readings = self.measure()
        if self.description["quantity"] == "s21":
            readings = [part for reading in readings for part in (reading.real, reading.imag)]
        return struct.pack(f"<{1 + len(readings)}d", time_s, *readings)


class Positioner(Role):
    name = "positioner"
    description = {}

    @abstractmethod
    def position(self):
        """Returns the azimuth and elevation that the encoders read, in degrees, and whether it is moving."""

    @abstractmethod
    def move(self, azimuth_deg, elevation_deg):
        """Starts a move, and returns at once."""

    @abstractmethod
    def stop(self):
        """Stops where it is."""

    def commands(self):
        return {0x60: self._read, 0x61: self._move, 0x62: self._stop}

    def make_safe(self):
        *_, moving = self.position()
        if moving:
            self.stop()
        return bool(moving)

    def _read(self, _):
        return struct.pack("<2d?", *self.position())

    def _move(self, payload):
        self.move(*struct.unpack_from("<2d", payload))
        return self._read(payload)

    def _stop(self, _):
        self.stop()
