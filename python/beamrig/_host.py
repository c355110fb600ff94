"""The process of `beamrig host`, which holds the rig."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys

from ._errors import Error

EXIT_LIMIT_S = 3


def start_host() -> tuple[subprocess.Popen[bytes], str, str]:
    """Gives the process, its address and its secret."""
    command = shutil.which("beamrig")
    if command is None:
        cure = "Install beamrig's npm package with npm install -g, or add its node_modules/.bin to the PATH."
        raise Error("NO_COMMAND", 'The command "beamrig" is not on the PATH.', cure)
    # Apart from our process group, it outlives what ends or interrupts us, and so can make the bench safe.
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    else:
        flags = 0
    host = subprocess.Popen(
        [command, "host", "--json"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=flags,
    )
    assert host.stdout
    try:
        with host.stdout:
            ready = json.loads(host.stdout.readline() or "{}")
        if "address" not in ready:
            cure = "Run it in a terminal to see why. It must be of the same release as this package."
            raise Error("NO_HOST", f'"{command} host" did not start.', cure)
    except BaseException:
        host.kill()
        host.wait()
        raise
    return host, ready["address"], ready["secret"]


def stop_host(host: subprocess.Popen[bytes]) -> None:
    """After a failure to open, when nothing is switched on. One that our request never reached would wait on."""
    try:
        host.wait(EXIT_LIMIT_S)
    except subprocess.TimeoutExpired:
        host.kill()
        host.wait()
