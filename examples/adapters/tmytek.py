"""A TMYTEK BBox as a beamformer, or one module of a TMYTEK RIS as a surface. Needs tlkcore 2.3 or later."""

from __future__ import annotations

import argparse
import contextlib
import functools
import sys
from collections.abc import Callable, Sequence
from typing import Any

from beamrig_adapter import Beamformer, Device, Surface, serve

PHASE_BITS = 6
PHASE_STEP_DEG = 5
GAIN_STEP_DB = 0.5
CHANNELS_PER_BOARD = 4

Command = Callable[[bytes], bytes]


class Unit:
    """One device behind the library, whose calls report a failure in their result and raise nothing."""

    def __init__(self, options: argparse.Namespace) -> None:
        # The library may print as it loads, so that waits until the protocol has taken the standard output.
        import tlkcore

        self.library = tlkcore
        self.serial: str = options.serial
        # What the library must give for a call, as long as the unit holds what it was told.
        self.expected: dict[tuple[Any, ...], object] = {}
        self.failure: str | None = None
        self.service = tlkcore.TLKCoreService(working_root=options.root)
        if not self.service.running:
            raise RuntimeError("TLKCoreService did not start")
        if options.address:
            self.call("initDev", options.address, options.device_type)
            return
        self.service.scanDevices(interface=tlkcore.DevInterface.ALL)
        found = self.service.getScanInfo().RetData or {}
        if self.serial not in found:
            raise RuntimeError(f"the scan found {', '.join(found) or 'nothing'}, and not {self.serial}")
        self.call("initDev")

    def call(self, name: str, *arguments: object) -> Any:
        result = getattr(self.service, name)(self.serial, *arguments)
        if result.RetCode is not self.library.RetCode.OK:
            raise RuntimeError(f"{name} failed with {result.RetCode.name}: {result.RetMsg}")
        return result.RetData

    def require_state(self) -> None:
        """Ends the adapter unless the unit still holds its state. beamrig then starts it anew, and repeats the run."""
        if self.failure:
            sys.exit(f"{self.serial} is in an unknown state, since {self.failure}")
        try:
            # The calls named get may answer from the library's memory, so this one tests the connection.
            self.call("queryFWVer")
            if any(self.call(*request) != value for request, value in self.expected.items()):
                sys.exit(f"{self.serial} has restarted, or something else has set it")
        except RuntimeError as error:
            sys.exit(f"{self.serial} may have restarted: {error}")

    def guarded(self, commands: dict[int, Command]) -> dict[int, Command]:
        return {code: functools.partial(self.execute, command) for code, command in commands.items()}

    def execute(self, command: Command, payload: bytes) -> bytes:
        """The check comes first, since a new state would cover up that the last one was lost."""
        self.require_state()
        try:
            return command(payload)
        except RuntimeError as error:
            # A restart costs only the run. Any other failure is the user's to see, and may have taken effect.
            self.require_state()
            self.failure = str(error)
            raise


class BBox(Beamformer):
    def __init__(self, unit: Unit, mode_name: str, frequency_ghz: float, gain_bits: int) -> None:
        mode = getattr(unit.library.RFMode, mode_name.upper())
        unit.call("setRFMode", mode)
        # The maker does not say in which of these forms the mode comes back.
        unit.expected["getRFMode",] = reported = unit.call("getRFMode")
        if reported not in (mode, mode.name, mode.value):
            raise RuntimeError(f"getRFMode gives {reported} after setRFMode({mode.name})")
        calibrated_ghz = unit.call("getFrequencyList")
        if frequency_ghz not in calibrated_ghz:
            raise ValueError(f"files/ under --root has tables for {calibrated_ghz} GHz, and not for {frequency_ghz:g}")
        unit.call("setOperatingFreq", frequency_ghz)
        # The channels of a board share most of their gain, and differ by no more than this.
        spread_db = min(unit.call("getELEDR")[mode.value])
        if ((1 << gain_bits) - 1) * GAIN_STEP_DB > spread_db:
            raise ValueError(f"its channels can differ by only {spread_db:g} dB: lower --gain-bits")
        super().__init__(CHANNELS_PER_BOARD * unit.call("getBoardCount"), PHASE_BITS, gain_bits)
        self.unit = unit
        self.max_gain_db: float = unit.call("getDR", mode)[1]
        # The role starts by reporting these codes, and the unit keeps whatever beam it was last given.
        self.apply([0] * self.description["elements"], [])

    def commands(self) -> dict[int, Command]:
        return self.unit.guarded(super().commands())

    def apply(self, phase_codes: Sequence[int], gain_codes: Sequence[int]) -> None:
        steps_per_code = 360 / PHASE_STEP_DEG / (1 << PHASE_BITS)
        phases_deg = [PHASE_STEP_DEG * round(code * steps_per_code) for code in phase_codes]
        gains_db = [self.max_gain_db - GAIN_STEP_DB * code for code in gain_codes or [0] * len(phase_codes)]
        every_channel = 0
        self.unit.call("setChannelGainPhase", every_channel, gains_db, phases_deg)


class Ris(Surface):
    def __init__(self, unit: Unit, module: int) -> None:
        modules = {int(number): details for number, details in unit.call("getRISModuleInfo").items()}
        if module not in modules:
            raise ValueError(f"it has the modules {list(modules)}, and not {module}")
        rows, self.columns = modules[module]["antenna_size"]
        super().__init__(rows, self.columns)
        self.unit = unit
        self.module = module

    def commands(self) -> dict[int, Command]:
        return self.unit.guarded(super().commands())

    def apply(self, codes: Sequence[int]) -> None:
        """beamrig counts rows from the bottom, and the library is given the top one first."""
        rows = [list(codes[at : at + self.columns]) for at in range(0, len(codes), self.columns)][::-1]
        self.unit.call("setRISPattern", {self.module: rows})
        if self.unit.call("getRISPattern", self.module) != rows:
            raise RuntimeError("the pattern that was read back is not the one that was set")
        self.unit.expected["getRISPattern", self.module] = rows


def open_device(options: argparse.Namespace, cleanup: contextlib.ExitStack) -> Device:
    unit = Unit(options)
    cleanup.callback(unit.service.DeInitDev, unit.serial)
    model = unit.service.getDevTypeName(unit.serial)
    if options.kind not in model.lower():
        raise ValueError(f"{unit.serial} is a {model}, and no {options.kind}")
    role = (
        BBox(unit, options.mode, options.frequency_ghz, options.gain_bits)
        if options.kind == "bbox"
        else Ris(unit, options.module)
    )
    versions = {"firmware": unit.call("queryFWVer"), "tlkcore": unit.service.version}
    return Device(f"TMYTEK {model}", [role], unit.serial, **versions, options=vars(options))


def parse_options() -> argparse.Namespace:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--serial", required=True, help="as on its label")
    common.add_argument("--root", default=".", help="the folder that holds files/, and gets the library's log")
    common.add_argument("--address", help="its IP address, to connect without a scan")
    common.add_argument("--device-type", type=int, help="with --address: the number that a scan gives for it")
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = parser.add_subparsers(dest="kind", required=True)
    bbox = kinds.add_parser("bbox", parents=[common])
    bbox.add_argument("--mode", choices=["tx", "rx"], required=True)
    bbox.add_argument("--frequency-ghz", type=float, required=True, help="of the calibration table to load")
    bbox.add_argument("--gain-bits", type=int, choices=range(6), default=0, help="the rig's gainBits")
    kinds.add_parser("ris", parents=[common]).add_argument("--module", type=int, default=1)
    options = parser.parse_args()
    if (options.address is None) != (options.device_type is None):
        parser.error("give --address and --device-type together")
    return options


if __name__ == "__main__":
    chosen = parse_options()
    with contextlib.ExitStack() as stack:
        serve(lambda: open_device(chosen, stack))
