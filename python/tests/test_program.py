import hashlib
import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from support import EXAMPLES, command, diary, loss_db, query, real_rig, seconds_until, surface_rig, write

JOIN = "import os, sys, time, beamrig\nrig = beamrig.open_rig()\n"
FLIP = """
rig["generator"].transmit()
rig["ris"].set(all=0)
full = rig["sensor"].read()
rig["ris"].set(codes=[element < rig.parameters["count"] for element in range(16)])
rig.log_metric("dropDb", rig["sensor"].read() - full)
rig.log_metric("seed", rig.seed)
print("This is not part of the answer.")
"""


def experiment(script, settings=(), **more):
    settings = {"command": "python3 script.py", **dict(settings)}
    write("script.py", JOIN + script)
    return write("experiment.yaml", {"rig": "rig.yaml", "procedure": "program", "settings": settings, **more})


def values_of(summary, metric):
    return [row["value"] for row in summary["summary"] if row["metric"] == metric]


def test_sweeps_trials_seeds_workers_and_metrics():
    surface_rig()
    path = experiment(FLIP, {"scoreSurface": True}, sweep={"settings.parameters.count": [4, 6]}, trials=2)
    alone, shared = (command("run", path, "--workers", workers) for workers in (1, 2))
    assert alone["capturesSha256"] == shared["capturesSha256"] and alone["summary"] == shared["summary"]
    assert values_of(alone, "dropDb") == pytest.approx([loss_db(4), loss_db(6)], abs=0.05)
    assert values_of(alone, "lossDb") == pytest.approx([-loss_db(4), -loss_db(6)], abs=0.05)
    assert values_of(alone, "measurements") == [2, 2]
    assert query("SELECT count(DISTINCT value) FROM metrics WHERE name = 'seed'") == [(4,)]
    command("plot", "--metric", "dropDb", "--out", "drop.json")
    [curve] = json.loads(Path("drop.json").read_text())["series"]
    assert [datum["y"] for datum in curve["data"]] == pytest.approx([loss_db(4), loss_db(6)], abs=0.05)
    script = Path("script.py").resolve()
    logged = json.loads(query("SELECT software FROM campaigns")[0][0])["scripts"]
    assert logged == [{"path": str(script), "sha256": hashlib.sha256(script.read_bytes()).hexdigest()}]


def test_a_run_in_which_a_device_restarts_is_measured_again():
    surface_rig(ris={"faults": {"resetAt": 6}})
    summary = command("run", experiment(FLIP, {"parameters": {"count": 4}}))
    assert values_of(summary, "dropDb") == pytest.approx([loss_db(4)], abs=0.05)
    assert "DEVICE_RESET" in [warning["code"] for warning in summary["warnings"]]


def test_a_level_is_one_number_and_can_be_read_after_make_safe():
    surface_rig()
    script = """
rig["generator"].transmit()
full = rig["sensor"].read()
rig.make_safe()
assert not rig["generator"].state["transmitter"]["on"]
rig["generator"].transmit(power_dbm=-3)
level = rig["sensor"].level(log=False)
assert (level["unit"], level["clipped"]) == ("dBm", False)
rig.log_metric("dropDb", level["value"] - full)
"""
    summary = command("run", experiment(script))
    assert (values_of(summary, "dropDb"), summary["captures"]) == ([pytest.approx(-3, abs=0.05)], 1)


def test_a_script_behind_a_launcher_ends_with_its_campaign(start):
    real_rig()
    write("launch.sh", "python3 script.py\nexit $?\n")
    script = "open('pid', 'w').write(str(os.getpid()))\nrig['generator'].transmit()\ntime.sleep(60)"
    campaign = start("beamrig", "run", experiment(script, {"command": "sh launch.sh"}))
    seconds_until(lambda: diary() == ["on"])
    campaign.terminate()
    campaign.wait()
    # An orphan may stay listed, with no command line, until it is reaped.
    listed = Path("/proc", Path("pid").read_text(), "cmdline")
    assert seconds_until(lambda: not listed.exists() or not listed.read_bytes()) < 2


def test_the_bayesian_example_is_killed_and_resumed_to_the_undisturbed_hash(start):
    shutil.copytree(EXAMPLES / "python", "python")
    shutil.copytree(EXAMPLES / "rigs", "rigs")
    script = Path("python/bayesian_search.py")
    source = script.read_text()
    assert len(source.splitlines()) < 60
    run = ["run", "python/bayesian-search.yaml", "--set", "sweep={settings.parameters.measurements: [64]}"]
    undisturbed = command(*run, "--db", "undisturbed.db")
    assert values_of(undisturbed, "gainDb")[0] > 15

    campaign = start("beamrig", *run, "--workers", 1)
    seconds_until(lambda: query("SELECT count(*) FROM captures WHERE run_id = 2")[0][0] > 0)
    campaign.kill()
    campaign.wait()
    assert query("SELECT runs_done FROM campaigns")[0][0] < 3
    script.write_text(f"{source}# edited")
    assert command("resume")["error"]["code"] == "CAMPAIGN_CHANGED"
    script.unlink()
    assert "has gone" in command("resume")["error"]["message"]
    script.write_text(source)
    assert command("resume")["capturesSha256"] == undisturbed["capturesSha256"]


def test_no_command_is_started_on_the_word_of_a_log_alone():
    surface_rig()
    path = experiment("sys.exit(not os.path.exists('mended'))", {"command": ["python3", "script.py", "--more"]})
    assert "ended with status 1" in command("run", path)["error"]["message"]
    write("mended", "")
    os.rename(path, "elsewhere")
    assert command("resume")["error"]["code"] == "NOT_RESUMABLE"
    os.rename("elsewhere", path)
    assert command("resume")["status"] == "done"


@pytest.mark.parametrize(
    ("script", "settings", "said"),
    [
        ("raise ValueError('my bug')", {}, "my bug"),
        ("open('script.py', 'a').write('#')", {}, "has changed"),
        ("", {"command": "python3 missing.py"}, "names no file"),
        ("", {"command": "no-such-program script.py"}, "cannot be started"),
        ("", {"command": "python3 -m py_compile script.py"}, "never joined"),
    ],
)
def test_says_why_a_script_fails(script, settings, said):
    surface_rig()
    assert said in command("run", experiment(script, settings, trials=2))["error"]["message"]


@pytest.mark.parametrize("victim", ["script", "campaign"])
@pytest.mark.parametrize("pause", ["rig.wait", "time.sleep"])
def test_the_transmitter_goes_off_when_either_side_is_stopped(start, victim, pause):
    real_rig()
    path = experiment(f"open('pid', 'w').write(str(os.getpid()))\nrig['generator'].transmit()\n{pause}(3600)")
    campaign = start("beamrig", "run", path)
    seconds_until(lambda: diary() == ["on"])
    pid = int(Path("pid").read_text())
    os.kill(*((pid, signal.SIGKILL) if victim == "script" else (campaign.pid, signal.SIGINT)))
    assert seconds_until(lambda: diary()[:2] == ["on", "off"]) < 2
    assert campaign.wait() == 1
    assert query("SELECT status FROM runs") == [("failed" if victim == "script" else "interrupted",)]
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


@pytest.mark.skipif(not os.environ.get("CI") and not shutil.which("octave-cli"), reason="needs Octave")
def test_the_octave_example_ends_on_its_strongest_pattern():
    summary = command("run", EXAMPLES / "matlab/column-search.yaml")
    assert values_of(summary, "measurements") == [16]
    rows = query("SELECT tag, state -> '$.ris.surface.codes', data FROM captures ORDER BY seq")
    level, codes = max((memoryview(data).cast("d")[0], codes) for tag, codes, data in rows if tag == "search")
    assert values_of(summary, "bestLevelDbm") == [pytest.approx(level)] and rows[-1][1] == codes
    assert json.loads(rows[0][1]) == [int(element % 16 == 0) for element in range(256)]
