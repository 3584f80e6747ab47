"""Runs a real `blender` executable, with or without a window.

The executable is `$PBR_OCCT_BLENDER`, a path or a command line, or else `blender` on the PATH.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile

import pytest

from .shared import ROOT

SCREEN = (1280, 800)
# Presses each key that a scenario appends to the file $0, for as long as Blender runs.
_TYPIST = '(tail --pid=$$ -s 0.1 -f "$0" | xargs -n 1 xdotool key) >/dev/null 2>&1 & exec "$@"'


def executable():
    given = os.environ.get("PBR_OCCT_BLENDER", "blender")
    command = [given] if shutil.which(given) else shlex.split(given)
    if not shutil.which(command[0]):
        pytest.skip("no Blender executable: put `blender` on the PATH, or set PBR_OCCT_BLENDER")
    return command


def run_blender(home, *arguments, window=False, timeout=300):
    """`home` holds this run's preferences and extensions. Returns all that was printed."""
    command = [*executable(), *map(str, arguments)]
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(home)}
    if window:
        for tool in ("xvfb-run", "xdotool"):
            if not shutil.which(tool):
                pytest.skip(f"`{tool}` is not installed")
        (home / "keys").write_text("")
        # Scenarios take screenshots from this file. A server removes it, so each has its own.
        folder = tempfile.mkdtemp(dir=home)
        environment["PBR_OCCT_SCREEN"] = f"{folder}/Xvfb_screen0"
        server = "-screen 0 {}x{}x24 -nocursor -fbdir {}".format(*SCREEN, folder)
        command = ["xvfb-run", "-a", "-s", server, "sh", "-c", _TYPIST, home / "keys", *command]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            output = process.communicate(timeout=timeout)[0]
        except subprocess.TimeoutExpired:
            if hasattr(os, "killpg"):  # with its X server
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            pytest.fail(f"Blender did not finish:\n{process.communicate()[0][-4000:]}")
    assert process.returncode == 0, output[-4000:]
    return output


def install_extension(home):
    """Build the zip as a release is built, and install it into `home`."""
    archive = home / "pbr_occt.zip"
    command = ("--command", "extension")
    run_blender(home, *command, "build", "--source-dir", ROOT, "--output-filepath", archive)
    run_blender(home, *command, "install-file", "--repo", "user_default", "--enable", archive)
    return archive


def play(home, script, *names):
    """Play the `scenario_*` generators of `script` in a window. Returns each one's failure."""
    report = home / "report.json"
    report.unlink(missing_ok=True)
    driver = ROOT / "tests" / "support" / "window_driver.py"
    # Simulated events shut out real ones.
    simulate = ["--enable-event-simulate"] * ("event_simulate" in script.read_text("utf-8"))
    output = run_blender(
        home,
        *("--window-geometry", 0, 0, *SCREEN, *simulate, "--python", driver),
        *("--", script, report, *names),
        window=True,
        timeout=600,
    )
    assert "Traceback" not in output, output[output.find("Traceback") :][:4000]
    return json.loads(report.read_text())


def scenario_names(script):
    return re.findall(r"^def scenario_(\w+)", script.read_text("utf-8"), re.MULTILINE)
