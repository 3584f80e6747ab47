"""What Blender's extension platform asks of a release."""

import re
import subprocess
import sys
import tomllib

import pytest
from support.shared import ROOT

from pbr_occt_addon import shipped

pytestmark = pytest.mark.once

MANIFEST = tomllib.loads((ROOT / "blender_manifest.toml").read_text("utf-8"))
SOURCES = {it: it.read_text("utf-8") for it in (ROOT / "pbr_occt_addon").rglob("*.py")}


def files_with(pattern):
    return [
        it.relative_to(ROOT).as_posix() for it, text in SOURCES.items() if re.search(pattern, text)
    ]


def test_the_command_tells_the_manifests_version_without_blender():
    script = "import sys; sys.modules['bpy'] = None; import pbr_occt_addon.__main__ as m; m.main()"
    command = [sys.executable, "-c", script, "--version"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (0, f"pbr-occt {MANIFEST['version']}\n")


def test_the_version_is_stated_once():
    assert not files_with(re.escape(f'"{MANIFEST["version"]}"'))
    assert "version" not in tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_the_manifest_is_terse_and_asks_for_what_is_used():
    for text in (MANIFEST["tagline"], *MANIFEST["permissions"].values()):
        assert len(text) <= 64 and text[-1].isalnum()
    assert MANIFEST["license"] == ["SPDX:GPL-3.0-or-later"]
    assert ("clipboard" in MANIFEST["permissions"]) == bool(files_with(r"\.clipboard\b"))


def test_only_users_of_the_wheel_are_sent_to_pip(monkeypatch):
    assert files_with(r"pip install") == ["pbr_occt_addon/shipped.py"]
    assert "pip install DracoPy" in shipped.how_to_get("DracoPy", "another way")
    monkeypatch.setattr(shipped, "__name__", "bl_ext.user_default.pbr_occt.pbr_occt_addon.shipped")
    assert shipped.how_to_get("DracoPy", "another way") == "another way"


@pytest.mark.parametrize(
    "pattern",
    [
        r"pythonapi",
        r"sys\.path\.(insert|append|extend)",
        r"\b(Thread|Timer|ThreadPoolExecutor)\(",
        r"(?m)^import (socket|requests|urllib\.request)",
    ],
)
def test_the_code_does_nothing_that_the_platform_forbids(pattern):
    assert not files_with(pattern)


def test_the_command_can_start_occt_before_it_loads_numpy():
    script = "import sys, pbr_occt_addon.__main__; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
