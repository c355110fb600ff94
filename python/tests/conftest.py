"""The tests drive the checkout's own build of beamrig."""

import os
import subprocess
import sys

import pytest
from support import ROOT


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder. On the PATH, `beamrig` is the checkout's and `python3` is this one."""
    programs = tmp_path / "bin"
    programs.mkdir()
    (programs / "beamrig").symlink_to(ROOT / "bin/beamrig.js")
    (programs / "python3").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (programs / "python3").chmod(0o755)
    monkeypatch.setenv("PATH", str(programs), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def start():
    """Starts a program, and ends it with the test at the latest."""
    started = []

    def start(*words):
        started.append(subprocess.Popen(list(map(str, words)), stdout=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
        process.communicate()
