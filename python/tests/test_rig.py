import json
import pickle
import signal
import socket
import subprocess

import numpy as np
import pytest
from support import (
    ROOT,
    array_rig,
    command,
    diary,
    flipped,
    loss_db,
    query,
    real_rig,
    seconds_until,
    surface_rig,
    write,
)

import beamrig


def test_has_the_version_of_the_npm_package():
    version = json.loads((ROOT / "package.json").read_text())["version"]
    assert f'\nversion = "{version}"\n' in (ROOT / "python/pyproject.toml").read_text()


def test_refusals_name_the_cure_and_leave_the_rig_usable():
    with beamrig.open_rig(surface_rig(), name="mine", tags=["first"]) as rig:
        for call, code, cure in [
            (lambda: rig["generator"].transmit(power_dbm=11), "LIMIT", "Keep within the limit"),
            (lambda: rig["generator"].transmit(np.full(4, 10)), "LIMIT", "Keep within the limit"),
            (lambda: rig["ris"].set(codes=np.zeros(15)), "BAD_SETTING", "16 whole numbers from 0 to 1"),
            (lambda: rig["ris"].set(codes=np.zeros((4, 4))), "BAD_SETTING", "one flat list"),
            (lambda: rig["ris"].set(codes=np.full(16, 0.5)), "BAD_SETTING", "whole numbers"),
            (lambda: rig["ris"].set(codes=["0"] * 16), "BAD_SETTING", "Give numbers"),
            (lambda: rig["ris"].steer(float("nan")), "BAD_SETTING", "finite"),
            (lambda: rig["ris"].read(), "WRONG_ROLE", '"meter"'),
            (lambda: rig["sensr"], "UNKNOWN_DEVICE", '"sensor"'),
        ]:
            with pytest.raises(beamrig.Error) as raised:
                call()
            error = pickle.loads(pickle.dumps(raised.value))
            assert error.code == code and cure in error.cure and error.cure in str(error)
        assert rig["generator"].state["transmitter"]["on"] is False

        rig["generator"].transmit()
        levels = []
        for count in (0, 4, 6):
            assert rig["ris"].set(codes=flipped(count))["codes"].tolist() == flipped(count).tolist()
            levels.append(rig["sensor"].read())
        rig.log_metric("lossDb", np.float32(3))
    assert np.subtract(levels, levels[0]) == pytest.approx([0, loss_db(4), loss_db(6)], abs=0.05)
    assert [rig.summary[key] for key in ("name", "status", "captures", "tags")] == ["mine", "done", 3, ["first"]]
    assert query("SELECT name, value FROM metrics") == [("lossDb", 3)]
    with pytest.raises(beamrig.Error, match="closed"):
        rig["sensor"].read()


def test_arrays_keep_their_order_both_ways():
    tone = np.exp(2j * np.pi * np.arange(16) / 16)
    with beamrig.open_rig(array_rig()) as rig:
        rig["user"].transmit(tone)
        # The first chain is matched to the path at 30°, and the second has a null there.
        rig["array"].set(weights=np.asfortranarray([np.exp(-0.5j * np.pi * np.arange(8)), np.ones(8)]))
        iq = rig["array"].capture(100_000)
        with pytest.warns(beamrig.RigWarning, match="clipped"):
            rig["array"].set(gain_db=10)
            rig["array"].capture(16)
    assert iq.shape == (2, 100_000)
    assert np.mean(abs(iq) ** 2, axis=1) * 1e3 == pytest.approx([8, 0], abs=0.05)
    assert np.angle(np.vdot(iq[0, :-1], iq[0, 1:])) == pytest.approx(2 * np.pi / 16, abs=1e-3)


def test_moves_and_tunes():
    table = {"positioner": {"azimuthDeg": [-90, 90], "carries": ["ris"]}, "pose": {}}
    with beamrig.open_rig(surface_rig(table=table)) as rig:
        assert rig["table"].move(20)["azimuthDeg"] == pytest.approx(20, abs=0.01)
        rig.tune(5.7e9)
        assert rig["sensor"].state["meter"]["centerHz"] == rig.carrier_hz == 5.7e9


def test_says_why_a_rig_does_not_open(monkeypatch):
    with pytest.raises(beamrig.Error, match="missing.yaml"):
        beamrig.open_rig("missing.yaml")
    with pytest.raises(beamrig.Error, match="No rig is named"):
        beamrig.open_rig()
    monkeypatch.setenv("PATH", "")
    with pytest.raises(beamrig.Error, match="not on the PATH"):
        beamrig.open_rig("rig.yaml")


LOOP = """
import sys, numpy as np, beamrig
with beamrig.open_rig(sys.argv[1], seed=5) as rig:
    rig["generator"].transmit()
    random = np.random.default_rng(rig.seed)
    for step in range(int(sys.argv[2])):
        rig["ris"].set(codes=random.integers(2, size=16))
        rig["sensor"].read()
        if step % 10 == 9 and rig.saved():
            print(step + 1, flush=True)
"""


def test_one_script_in_memory_and_on_real_links_and_killed(start):
    twin = start("beamrig", "twin", surface_rig(), "--write-rig", "served.yaml")
    assert twin.stdout.readline() == "ready\n"
    for rig in ("rig.yaml", "served.yaml"):
        subprocess.run(["python3", write("loop.py", LOOP), rig, "30"], check=True)
    in_memory, on_links = command("show", 1), command("show", 2)
    assert in_memory["captures"] == 30 and in_memory["capturesSha256"] == on_links["capturesSha256"]

    script = start("python3", "loop.py", "served.yaml", 10**9)
    reported = [script.stdout.readline() for _ in range(3)]
    script.kill()
    acknowledged = """SELECT message ->> '$.state.on' FROM events
        WHERE campaign_id = 3 AND code = 'SET' AND message ->> 'device' = 'generator' ORDER BY id"""
    assert seconds_until(lambda: query(acknowledged)[-2:] == [(1,), (0,)]) < 2
    seconds_until(lambda: query("SELECT status FROM campaigns WHERE id = 3") == [("interrupted",)])
    reported += script.stdout.readlines()
    assert query("SELECT count(*) FROM captures WHERE campaign_id = 3")[0][0] >= int(reported[-1]) >= 30
    assert command("verify")["ok"]


ON = """
import os, time, beamrig
rig = beamrig.open_rig("rig.yaml")
rig["generator"].transmit()
"""


@pytest.mark.parametrize("rest", ["", "if os.fork() == 0: time.sleep(4); os._exit(0)\n"], ids=["alone", "forked"])
def test_a_kill_in_a_long_call_ends_the_transmission(start, rest):
    real_rig()
    script = start("python3", write("script.py", f"{ON}{rest}print(flush=True); rig.wait(3600)"))
    script.stdout.readline()
    with pytest.raises(subprocess.TimeoutExpired):
        script.wait(0.3)
    assert diary() == ["on"]
    script.kill()
    assert seconds_until(lambda: diary() == ["on", "off"]) < 2
    seconds_until(lambda: query("SELECT status FROM campaigns") == [("interrupted",)])


def test_an_uncaught_exception_closes_the_rig_and_is_logged():
    real_rig()
    assert subprocess.run(["python3", write("script.py", f"{ON}raise ValueError('my bug')")]).returncode == 1
    [(status, error)] = query("SELECT status, error FROM campaigns")
    assert (diary(), status) == (["on", "off"], "failed") and "my bug" in error


@pytest.fixture
def ctrl_c_after():
    former = signal.signal(signal.SIGALRM, signal.default_int_handler)
    yield lambda seconds: signal.setitimer(signal.ITIMER_REAL, seconds)
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, former)


def test_ctrl_c_stops_a_wait_and_leaves_the_transmitter_as_it_was(ctrl_c_after):
    with beamrig.open_rig(real_rig()) as rig:
        rig["generator"].transmit()
        with pytest.raises(KeyboardInterrupt):
            ctrl_c_after(0.2)
            rig.wait(3600)
        assert rig["array"].capture(4).shape == (2, 4) and diary() == ["on"]
    assert rig.summary["status"] == "done"


def test_ctrl_c_at_any_moment_never_gives_a_call_the_reply_to_another(ctrl_c_after):
    with beamrig.open_rig(array_rig()) as rig:
        for samples, delay in enumerate(np.random.default_rng(1).uniform(1e-4, 0.02, 40), 1):
            with pytest.raises(KeyboardInterrupt):
                ctrl_c_after(delay)
                while True:
                    rig["user"].transmit(np.ones(4096))
                    rig["array"].capture(8192)
            assert rig["array"].capture(samples).shape == (2, samples)
    assert command("verify")["ok"]


class Client:
    """Speaks the protocol as its page has it, without the package."""

    def __init__(self, address):
        host, port = address.split(":")
        self.socket = socket.create_connection((host, int(port)))
        self.replies = self.socket.makefile("rb")

    def send(self, data):
        self.socket.sendall(data)
        return json.loads(self.replies.readline())

    def call(self, call, **args):
        return self.send(json.dumps({"call": call, "args": args}).encode() + b"\n")


@pytest.mark.parametrize(
    "nonsense",
    [
        b"\xff\x00 hello\n",
        b"[1, 2]\n",
        b'{"call": "set", "arrays": {"codes": {"dtype": "float64", "shape": [1e9, 1e6]}}}\n',
        b'{"call": "wait", "args": {"seconds": 9}}\n' * 2,
        b" " * (2**20 + 1),
    ],
    ids=["bytes", "no request", "vast array", "two at once", "endless line"],
)
def test_nonsense_closes_the_rig_safely(start, nonsense):
    host = start("beamrig", "host", "--json")
    ready = json.loads(host.stdout.readline())
    assert ready["address"].startswith("127.0.0.1:")
    assert Client(ready["address"]).call("open", rig=real_rig(), secret="0" * 32)["error"]["code"] == "WRONG_SECRET"
    client = Client(ready["address"])
    assert "array" in client.call("open", rig="rig.yaml", secret=ready["secret"])["result"]["devices"]
    assert client.call("transmit", device="generator")["result"]["on"]

    assert Client(ready["address"]).call("interrupt")["error"]["code"] == "WRONG_SECRET"
    assert Client(ready["address"]).send(b"GET / HTTP/1.1\r\n")["error"]["code"] == "BAD_MESSAGE"
    assert client.call("toString")["error"]["code"] == "UNKNOWN_CALL"
    assert client.call("read", device="nobody")["error"]["code"] == "UNKNOWN_DEVICE"
    assert client.call("wait", second=1)["error"]["cure"].startswith('Did you mean "seconds"')
    assert diary() == ["on"]

    assert client.send(nonsense)["error"]["code"] == "BAD_MESSAGE"
    assert diary() == ["on", "off"] and query("SELECT status FROM campaigns") == [("failed",)]
    client.socket.shutdown(socket.SHUT_RDWR)
    assert host.wait() == 1
