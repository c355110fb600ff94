"""Stands in for TMYTEK's library, with the calls that its examples make, and for the unit behind it.

The unit outlasts the program, in ROOT/unit.json, and what it is told is added to ROOT/diary. ROOT/faults.json may name
the numbers of calls, counted through all programs:

- `failAt`: the call is lost. `loseReplyAt`: it takes effect, and then reports a failure.
- `restartAt`: the unit answers it, and restarts. That breaks the connection, and the library's `get` calls go on
  answering from its memory. With `reconnects`, the library instead connects again in silence, and they ask the unit.
- `crashAt`: the library ends the program.
"""

import json
import os
from enum import Enum
from pathlib import Path
from types import SimpleNamespace

print("TLKCore stand-in")

RetCode = Enum("RetCode", ["OK", "ERROR"])
DevInterface = Enum("DevInterface", ["ALL"])
RFMode = Enum("RFMode", {"TX": 0, "RX": 1})

MODELS = {"BOX1": "BBoxLite", "RIS1": "RIS", "STUCK": "RIS"}
GAINS_DB = {RFMode.TX: [-5.0, 15.0], RFMode.RX: [-12.0, 6.5]}
AT_POWER_ON = {"mode": "TX", "gainsDb": [0] * 4, "phasesDeg": [0] * 4, "rows": [[0] * 3] * 2}
LEFT_BY_ANOTHER = {"mode": "TX", "gainsDb": [1] * 4, "phasesDeg": [0, 45, 90, 135], "rows": [[1, 0, 1], [0, 1, 0]]}


def done(data=None):
    return SimpleNamespace(RetCode=RetCode.OK, RetMsg="", RetData=data)


def failed(message):
    return SimpleNamespace(RetCode=RetCode.ERROR, RetMsg=message, RetData=None)


def read(path, otherwise):
    return json.loads(path.read_text()) if path.exists() else otherwise


def fallible(method):
    def call(self, *arguments):
        self.unit["calls"] += 1
        faults = {kind for kind, number in self.faults.items() if number is not True and number == self.unit["calls"]}
        result = None if faults & {"failAt", "crashAt"} else method(self, *arguments)
        if "restartAt" in faults:
            self.unit.update(AT_POWER_ON)
            self.connected = self.faults.get("reconnects", False)
        (self.root / "unit.json").write_text(json.dumps(self.unit))
        if "crashAt" in faults:
            os._exit(1)
        return failed("socket timeout") if faults & {"failAt", "loseReplyAt"} else result

    return call


class TLKCoreService:
    version = "2.3.0"
    running = True

    def __init__(self, working_root):
        self.root = Path(working_root)
        self.unit = read(self.root / "unit.json", {**LEFT_BY_ANOTHER, "calls": 0})
        self.faults = read(self.root / "faults.json", {})
        self.memory = {"mode": None, "rows": AT_POWER_ON["rows"]}
        self.connected = False
        self.frequency = None

    def note(self, *call):
        with open(self.root / "diary", "a") as diary:
            print(json.dumps(call), file=diary)

    def ask(self, data=None):
        return done(data) if self.connected else failed("connection reset")

    def change(self, **state):
        if self.connected:
            self.unit.update(state)
            self.memory.update(state)
        return self.ask()

    def recall(self, name):
        return (self.unit if self.faults.get("reconnects") else self.memory)[name]

    def scanDevices(self, interface):
        return done()

    @fallible
    def getScanInfo(self):
        return done(dict.fromkeys(MODELS, ("192.0.2.1", 9, False)))

    @fallible
    def initDev(self, sn, address=None, dev_type=None):
        self.connected = sn in MODELS
        return self.ask()

    def DeInitDev(self, sn):
        self.note("DeInitDev")
        return done()

    def getDevTypeName(self, sn):
        return MODELS[sn]

    @fallible
    def queryFWVer(self, sn):
        return self.ask("v1.0")

    @fallible
    def setRFMode(self, sn, mode):
        return self.change(mode=mode.name)

    @fallible
    def getRFMode(self, sn):
        return done(RFMode[self.recall("mode")])

    @fallible
    def getFrequencyList(self, sn):
        return done([27.0, 28.0])

    @fallible
    def setOperatingFreq(self, sn, frequency):
        self.frequency = frequency
        return done() if self.memory["mode"] else failed("no mode")

    @fallible
    def getBoardCount(self, sn):
        return done(1)

    @fallible
    def getDR(self, sn, mode):
        return done(GAINS_DB[mode]) if self.frequency else failed("no table")

    @fallible
    def getELEDR(self, sn):
        return done([[4.5], [4.0]]) if self.frequency else failed("no table")

    @fallible
    def setChannelGainPhase(self, sn, channel, gains, phases):
        low, high = GAINS_DB[RFMode[self.memory["mode"]]]
        if any(phase not in range(0, 360, 5) for phase in phases) or not low <= min(gains) <= max(gains) <= high:
            return failed("out of range")
        if (self.root / "refusing").exists():
            return failed("socket timeout")
        self.note("setChannelGainPhase", channel, gains, phases)
        return self.change(gainsDb=gains, phasesDeg=phases)

    @fallible
    def getRISModuleInfo(self, sn):
        return self.ask({"1": {"antenna_size": [2, 3], "freq_mhz": {"central": 28000}}})

    @fallible
    def setRISPattern(self, sn, patterns):
        self.note("setRISPattern", patterns)
        return self.ask() if sn == "STUCK" else self.change(rows=patterns[1])

    @fallible
    def getRISPattern(self, sn, module):
        return done(self.recall("rows"))
