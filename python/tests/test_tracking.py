from support import EXAMPLES, command, write

TRACKING = EXAMPLES / "tracking"
SHORT = ["--set", "settings.durationS=0.6"]


def test_a_python_policy_measures_what_the_same_plugin_does():
    ours = command("run", TRACKING / "python.yaml", *SHORT)
    plugin = command("run", TRACKING / "hill-climb.yaml", *SHORT, "--set", "settings.policy=hill-climb")
    assert ours["capturesSha256"] == plugin["capturesSha256"]
    assert [row["value"] for row in ours["summary"]] == [row["value"] for row in plugin["summary"]]


def test_a_bad_aim_is_refused_and_the_last_beam_holds_after_the_script_ends():
    write(
        "policy.py",
        """import beamrig, pytest
with beamrig.open_rig() as rig:
    with pytest.raises(beamrig.Error, match="aim"):
        rig.link.steer([1, 2, 3])
""",
    )
    settings = {"durationS": 0.6, "policy": {"use": "program", "command": "python3 policy.py"}}
    experiment = {"rig": str(TRACKING / "surface-rig.yaml"), "procedure": "tracking", "settings": settings}
    path = write("experiment.yaml", experiment)
    frozen = write("frozen.yaml", {**experiment, "settings": {**settings, "policy": "frozen"}})
    assert command("run", path)["capturesSha256"] == command("run", frozen)["capturesSha256"]
