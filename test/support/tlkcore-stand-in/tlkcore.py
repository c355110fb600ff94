"""Stands in for TMYTEK's library, with the calls that its examples make. It writes what it is told to ROOT/diary."""

import json
from enum import Enum
from pathlib import Path
from types import SimpleNamespace

print("TLKCore stand-in")

RetCode = Enum("RetCode", ["OK", "ERROR"])
DevInterface = Enum("DevInterface", ["ALL"])
RFMode = Enum("RFMode", {"TX": 0, "RX": 1})

MODELS = {"BOX1": "BBoxLite", "RIS1": "RIS", "STUCK": "RIS"}
GAINS_DB = {RFMode.TX: [-5.0, 15.0], RFMode.RX: [-12.0, 6.5]}


def done(data=None):
    return SimpleNamespace(RetCode=RetCode.OK, RetMsg="", RetData=data)


def failed(message):
    return SimpleNamespace(RetCode=RetCode.ERROR, RetMsg=message, RetData=None)


class TLKCoreService:
    version = "2.3.0"
    running = True

    def __init__(self, working_root):
        self.root = Path(working_root)
        self.mode = self.frequency = None
        self.patterns = {}

    def note(self, *call):
        with open(self.root / "diary", "a") as diary:
            print(json.dumps(call), file=diary)
        return done()

    def scanDevices(self, interface):
        return done()

    def getScanInfo(self):
        return done(dict.fromkeys(MODELS, ("192.0.2.1", 9, False)))

    def initDev(self, sn, address=None, dev_type=None):
        return done() if sn in MODELS else failed("no answer")

    def DeInitDev(self, sn):
        return self.note("DeInitDev")

    def getDevTypeName(self, sn):
        return MODELS[sn]

    def queryFWVer(self, sn):
        return done("v1.0")

    def setRFMode(self, sn, mode):
        self.mode = mode
        return done()

    def getFrequencyList(self, sn):
        return done([27.0, 28.0])

    def setOperatingFreq(self, sn, frequency):
        self.frequency = frequency
        return done() if self.mode else failed("no mode")

    def getBoardCount(self, sn):
        return done(1)

    def getDR(self, sn, mode):
        return done(GAINS_DB[mode]) if self.frequency else failed("no table")

    def getELEDR(self, sn):
        return done([[4.5], [4.0]]) if self.frequency else failed("no table")

    def setChannelGainPhase(self, sn, channel, gains, phases):
        low, high = GAINS_DB[self.mode]
        if any(phase not in range(0, 360, 5) for phase in phases) or not low <= min(gains) <= max(gains) <= high:
            return failed("out of range")
        if (self.root / "unplugged").exists():
            return failed("socket timeout")
        return self.note("setChannelGainPhase", channel, gains, phases)

    def getRISModuleInfo(self, sn):
        return done({"1": {"antenna_size": [2, 3], "freq_mhz": {"central": 28000}}})

    def setRISPattern(self, sn, patterns):
        if sn != "STUCK":
            self.patterns.update(patterns)
        return self.note("setRISPattern", patterns)

    def getRISPattern(self, sn, module):
        return done(self.patterns.get(module, [[0] * 3] * 2))
