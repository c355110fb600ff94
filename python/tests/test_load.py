import gzip
import json
import pickle
import runpy
import sqlite3
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, ROOT, array_rig, command, flipped, query, surface_rig, write

import beamrig
from beamrig import _captures


def test_opens_a_log_of_the_first_release_without_node(monkeypatch):
    monkeypatch.setenv("PATH", "")
    stored = gzip.decompress((ROOT / "test/db/logs/format-1.db.gz").read_bytes())
    log = Path("a log #1?.db")
    log.write_bytes(stored)
    printed = json.loads((ROOT / "test/db/logs/format-1.json").read_text())
    data = beamrig.load(log, printed["name"])
    for row in printed["summary"]:
        values = data[row["metric"]].sel({**row["params"], "estimator": row["estimator"]})
        assert values.count() == row["n"]
        if row["statistic"] in ("mean", "median"):
            assert getattr(values, row["statistic"])() == pytest.approx(row["value"])
    assert data["sweep.time"].count() == printed["captures"] and np.isfinite(data["sweep"]).all()
    assert log.read_bytes() == stored

    for arguments, code in [((log, 7), "UNKNOWN_CAMPAIGN"), (("no.db",), "NO_LOG"), ((__file__,), "LOG_UNREADABLE")]:
        with pytest.raises(beamrig.Error) as raised:
            beamrig.load(*arguments)
        assert raised.value.code == code


def test_labels_the_metrics_so_that_they_give_the_summary():
    printed = command("run", EXAMPLES / "first-sweep.yaml", "--set", "trials=3", "--workers", 1)
    data = beamrig.load()
    assert data["nmse"].dims == ("scene.snrDb", "trial", "estimator")
    assert data["scene.snrDb"].units == "dB" and data["truth.anglesDeg"].units == "degree"
    nmse = data["nmse"].weighted(data["nmse_weight"]).mean("trial")
    rows = [row for row in printed["summary"] if row["metric"] == "nmse"]
    found = [nmse.sel({**row["params"], "estimator": row["estimator"]}).item() for row in rows]
    assert rows and found == pytest.approx([row["value"] for row in rows])


@pytest.mark.parametrize("listed", [10**6, 0], ids=["small", "large"])
def test_captures_of_many_shapes_come_scaled_with_their_states(monkeypatch, listed):
    monkeypatch.setattr(_captures, "MAX_LISTED", listed)
    with beamrig.open_rig(array_rig()) as rig:
        rig["user"].transmit(np.exp(0.5j * np.arange(5)))
        codes = [rig["array"].steer(10)["phaseCodes"]]
        short, other = rig["array"].capture(3), rig["array"].capture(7, tag="trial")
        codes.append(rig["array"].steer(30)["phaseCodes"])
        long = rig["array"].capture(5)
        for value in (3, 1, 2):
            rig.log_metric("gainDb", value)
    data = pickle.loads(pickle.dumps(beamrig.load())).isel(trial=0)
    padded = np.pad(short, [(0, 0), (0, 2)], constant_values=np.nan)
    np.testing.assert_array_equal(data["capture"], [padded, long])
    np.testing.assert_array_equal(data["capture"][::-1, [1, 0], 2], [long[::-1, 2], short[::-1, 2]])
    np.testing.assert_array_equal(data["trial_captures"], [other])
    np.testing.assert_array_equal(data["capture.array.beamformer.phaseCodes"], codes)
    assert data["gainDb"].sel(estimator="measured").values.tolist() == [3, 1, 2]
    assert data["capture"].units == "FS"


def test_reads_only_what_is_asked_for_and_notices_what_its_sample_missed(monkeypatch):
    with beamrig.open_rig(surface_rig()) as rig:
        rig["generator"].transmit()
        rig["ris"].set(codes=flipped(3))
        levels = [rig["sensor"].read("odd" if step == 1 else "reading") for step in range(2000)]
    monkeypatch.setattr(_captures, "MAX_LISTED", 100)
    steps, connect = [], sqlite3.connect

    def counting(*args, **options):
        log = connect(*args, **options)
        log.set_trace_callback(steps.append)
        return log

    monkeypatch.setattr(sqlite3, "connect", counting)
    data = beamrig.load()
    assert data["reading"][0, 1500] == levels[1500] and data["reading"].units == "dBm"
    assert sum(" data FROM captures" in sql for sql in steps) == 1
    with pytest.raises(beamrig.Error, match="scan=True"):
        data["reading"].load()
    assert beamrig.load(scan=True)["reading"][0].values.tolist() == [levels[0], *levels[2:]]


def test_points_that_form_no_grid_are_one_dimension():
    sweep = [{"scene.snrDb": 0, "settings.samples": 4}, {"scene.snrDb": 10, "settings.samples": 6}]
    experiment = {"rig": array_rig(), "procedure": "record", "settings": {"transmit": True}, "sweep": sweep}
    command("run", write("experiment.yaml", experiment))
    data = beamrig.load()
    assert data["scene.snrDb"].dims == ("point",) and data["scene.snrDb"].values.tolist() == [0, 10]
    assert data["record"].count(data["record"].dims[1:]).values.tolist() == [8, 12]
    assert data["truth.anglesDeg"].values.ravel() == pytest.approx([30, 30])
    assert data["run_id"].values.ravel().tolist() == [row[0] for row in query("SELECT id FROM runs ORDER BY point")]


def test_the_data_set_example_labels_each_row_with_its_angle(monkeypatch):
    command("run", EXAMPLES / "python/data-set.yaml", "--set", "trials=10", "--workers", 1)
    monkeypatch.setattr("sys.argv", ["data_set.py", "beamrig.db", "set.npz"])
    runpy.run_path(str(EXAMPLES / "python/data_set.py"))
    made = np.load("set.npz")
    assert made["features"].shape == (30, 64)
    assert not set(made["angle_deg"][made["is_test"]]) & set(made["angle_deg"][~made["is_test"]])
    # The 64 beams of a DFT are 2 / 64 apart in the sine of the angle.
    beams_away = made["features"].argmax(axis=1) - 32 * np.sin(np.radians(made["angle_deg"]))
    assert np.all(abs((beams_away + 16) % 32 - 16)[made["snr_db"] == 10] < 1)


def test_true_paths_come_field_by_field():
    command("run", EXAMPLES / "ris-steer.yaml", "--set", "trials=1", "--workers", 1)
    logged = json.loads(query("SELECT truth FROM runs ORDER BY point")[0][0])["paths"]
    found = beamrig.load()["truth.paths.gain"][0, 0]
    assert logged and found.values.tolist() == [complex(path["gain"]["re"], path["gain"]["im"]) for path in logged]
