"""A rig and its devices. beamrig itself checks every value, waits for settling, retries and logs."""

from __future__ import annotations

import atexit
import contextlib
import difflib
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from types import TracebackType
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._connection import Connection, Fields
from ._errors import Error
from ._host import start_host, stop_host
from ._link import Link

Path = Union[str, "os.PathLike[str]"]


def open_rig(
    rig: Path | None = None,
    *,
    db: Path | None = None,
    name: str | None = None,
    seed: int | None = None,
    twin: bool | None = None,
    carrier_hz: float | None = None,
    set: Mapping[str, Any] | None = None,
    tags: Sequence[str] | None = None,
    notes: Sequence[str] | None = None,
    plugins: Sequence[Path] | None = None,
) -> Rig:
    """Connects to the devices of a rig file, with the transmitters off, and starts a campaign in the log `db`.

    With no rig, a script under `procedure: program` joins its campaign's current run.
    `twin` simulates every device, and `set` changes keys of the rig, as in {"scene.noiseDbm": -60}.
    """
    if rig is not None:
        host, address, secret = start_host()
    elif "BEAMRIG_ADDRESS" in os.environ:
        host, address, secret = None, os.environ["BEAMRIG_ADDRESS"], os.environ.get("BEAMRIG_SECRET", "")
    else:
        problem = "No rig is named, and no campaign has started this script."
        raise Error("NO_RIG", problem, 'Name one, as in open_rig("rig.yaml"), or use "procedure: program".')
    connection = Connection(address, secret)
    args = {"rig": rig, "db": db, "name": name, "seed": seed, "twin": twin, "carrierHz": carrier_hz}
    lists = {"set": None if set is None else dict(set), "tags": tags, "notes": notes, "plugins": plugins}
    try:
        return Rig(connection, connection.open({**args, **lists}), host)
    except BaseException:
        connection.close()
        if host:
            stop_host(host)
        raise


class Rig:
    """A rig in use. `rig[name]` gives a device. Leaving its `with` block makes the bench safe."""

    def __init__(self, connection: Connection, opened: Fields, host: subprocess.Popen[bytes] | None) -> None:
        self._connection = connection
        self._host = host
        self._devices = {name: Device(connection, name, specs) for name, specs in opened["devices"].items()}
        self.campaign: int | None = opened.get("campaign")
        """Its id in the log. None in a run of an experiment."""
        self.seed: int = opened["seed"]
        """For the script's own random numbers. In an experiment, each run has another."""
        self.parameters: Fields = opened["parameters"]
        """The experiment's `settings.parameters` at this sweep point."""
        self.carrier_hz: float = opened["carrierHz"]
        self._link = Link(connection, opened["link"]) if "link" in opened else None
        self.summary: Fields = {}
        """After `close`: what `beamrig show --json` prints."""
        atexit.register(self._close_at_exit)

    def __getitem__(self, name: str) -> Device:
        if name in self._devices:
            return self._devices[name]
        near = difflib.get_close_matches(str(name), self._devices, 1)
        cure = f'Did you mean "{near[0]}"?' if near else f"Choose one of {', '.join(self._devices)}."
        raise Error("UNKNOWN_DEVICE", f'The rig has no device "{name}".', cure)

    def __iter__(self) -> Iterator[str]:
        return iter(self._devices)

    def __repr__(self) -> str:
        return f"<beamrig.Rig: {', '.join(self._devices)}{'' if self._connection.is_open else ' (closed)'}>"

    def __enter__(self) -> Rig:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        try:
            self.close(None if isinstance(error, SystemExit) and not error.code else error)
        except Error as failure:
            if error is None or failure.code != "CONNECTION_LOST":
                raise

    @property
    def link(self) -> Link:
        """What a script steers as the policy of `procedure: tracking`."""
        if self._link is None:
            cure = 'Start it with "procedure: tracking" and "policy: { use: program, command: ... }".'
            raise Error("NO_LINK", "This script is no tracking policy, so it has no link.", cure)
        return self._link

    def tune(self, carrier_hz: float) -> None:
        """Moves every device to another carrier. Beams and patterns keep their codes."""
        self._connection.call("tune", {"carrierHz": carrier_hz})
        self.carrier_hz = carrier_hz

    def wait(self, seconds: float) -> None:
        """Lets time pass: on the twin's clock, and in real time where any device is real."""
        self._connection.call("wait", {"seconds": seconds})

    def log_metric(self, name: str, value: float) -> None:
        """Adds a value to the log's metrics, under the estimator `measured`."""
        self._connection.call("logMetric", {"name": name, "value": value})

    def saved(self) -> bool:
        """Waits until all that was measured is on disk. False in a run of an experiment, which is saved as a whole."""
        return bool(self._connection.call("saved", {})["saved"])

    def make_safe(self) -> None:
        """Switches every source off and stops every positioner. The rig stays open."""
        self._connection.call("makeSafe", {})

    def close(self, error: BaseException | None = None) -> Fields:
        """Makes the rig safe, ends its campaign and gives the summary. An `error` marks the work as failed."""
        if not self._connection.is_open:
            return self.summary
        atexit.unregister(self._close_at_exit)
        why = {"interrupted": isinstance(error, KeyboardInterrupt), "error": None if error is None else repr(error)}
        try:
            self.summary = self._connection.call("close", why)
        finally:
            self._connection.close()
            if self._host:
                self._host.wait()
        return self.summary

    def _close_at_exit(self) -> None:
        # Python sets this when it reports an exception that nothing caught. A prompt goes on after one.
        error = None if hasattr(sys, "ps1") else getattr(sys, "last_value", None)
        with contextlib.suppress(Error):
            self.close(error)


class Device:
    """One device. A call that sets something gives the state that it acknowledged, under the log's keys."""

    def __init__(self, connection: Connection, name: str, specs: Fields) -> None:
        self._connection = connection
        self.name = name
        self.specs = specs
        """What the rig says of each role that it fills."""

    def __repr__(self) -> str:
        return f"<beamrig.Device {self.name}: {', '.join(self.specs)}>"

    @property
    def state(self) -> Fields:
        """What it has last acknowledged, by role."""
        return self._connection.call("state", {"device": self.name})

    def set(
        self,
        *,
        codes: ArrayLike | None = None,
        all: int | str | None = None,
        hex: str | None = None,
        phase_codes: ArrayLike | None = None,
        gain_codes: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        gain_db: float | None = None,
    ) -> Fields:
        """Sets one of these.

        A surface: `codes`, flat, row by row from the bottom left as seen from the front; `all`, one code for every
        element; or `hex`. A beamformer: `phase_codes` with any `gain_codes`, flat, chain by chain; or complex
        `weights`, [chains, elements]. A receiver: `gain_db`.
        """
        args: Fields = {"device": self.name, "all": all, "hex": hex, "gainDb": gain_db}
        arrays = {"codes": codes, "phaseCodes": phase_codes, "gainCodes": gain_codes, "weights": weights}
        for key, value in arrays.items():
            if value is not None:
                args[key] = _as_array(key, value)
        return self._connection.call("set", args)

    def steer(self, azimuth_deg: float = 0, elevation_deg: float = 0, range_m: float | None = None) -> Fields:
        """Points a beamformer's chains, or a surface's reflection. A surface focuses at `range_m`."""
        aim = {"azimuthDeg": azimuth_deg, "elevationDeg": elevation_deg, "rangeM": range_m}
        return self._connection.call("steer", {"device": self.name, **aim})

    def move(
        self,
        azimuth_deg: float | None = None,
        elevation_deg: float | None = None,
        *,
        x_m: float | None = None,
        y_m: float | None = None,
        z_m: float | None = None,
    ) -> Fields:
        """Moves a positioner, and gives the position read back at rest. An axis that is left out stays."""
        target = {"azimuthDeg": azimuth_deg, "elevationDeg": elevation_deg, "xM": x_m, "yM": y_m, "zM": z_m}
        return self._connection.call("move", {"device": self.name, **target})

    def transmit(self, waveform: ArrayLike | None = None, *, power_dbm: float | None = None) -> Fields:
        """Sends a waveform, [channels, samples] or [samples], in a loop; by default a carrier at the rig's power."""
        samples = None if waveform is None else _as_array("waveform", waveform)
        return self._connection.call("transmit", {"device": self.name, "waveform": samples, "powerDbm": power_dbm})

    def switch_off(self) -> Fields:
        return self._connection.call("switchOff", {"device": self.name})

    def read(self, tag: str | None = None) -> Any:
        """A power meter's level, as a float in its unit; or a VNA's complex S21, as an array over its sweep."""
        value = self._connection.call("read", {"device": self.name, "tag": tag})["value"]
        return value if isinstance(value, np.ndarray) and value.ndim > 0 else float(value)

    def level(self, tag: str | None = None, *, log: bool = True) -> Fields:
        """A meter's or a receiver's reading as one number: `value`, its `unit`, and whether the ADC `clipped`."""
        level = self._connection.call("level", {"device": self.name, "tag": tag, "log": log})
        return {**level, "value": float(level["value"])}

    def capture(
        self, samples: int, *, align_samples: int | None = None, tag: str | None = None
    ) -> NDArray[np.complex128]:
        """[channels, samples], as fractions of the ADC's full scale."""
        args = {"device": self.name, "samples": samples, "alignSamples": align_samples, "tag": tag}
        captured: NDArray[np.complex128] = self._connection.call("capture", args)["samples"]
        return captured


def _as_array(name: str, value: ArrayLike) -> NDArray[Any]:
    try:
        return np.asarray(value)
    except ValueError as cause:
        raise Error("BAD_SETTING", f"{name} is no array: {cause}", "Give rows of equal length.") from None
