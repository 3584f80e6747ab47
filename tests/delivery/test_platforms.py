"""The commands as a shell starts them: on a terminal and piped, with any path, on any system."""

import ctypes
import json
import os
import subprocess
import sys

import bpy
import numpy as np
import pytest
from support import build
from support.images import read_image
from support.shared import ROOT
from support.terminal import run_on_terminal

from pbr_occt_addon.blender.cli import run
from pbr_occt_addon.formats.atomic import staged_folder, write_files

pytestmark = pytest.mark.once

NAME = "Модель 模型 [1]"  # no code page of Windows holds all of it
PBR_OCCT = (sys.executable, "-m", "pbr_occt_addon")
WHITE = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n" + bytes([128] * 3 + [129]) * 8
SMALL_BAKE = ("--size", "16", "--levels", "2")
# A command's arguments, and the file that it writes.
COMMANDS = {
    "render": (
        [f"{NAME}.glb", "--env", f"{NAME}.hdr", "--size", "32x32", "-o", f"{NAME}.exr"],
        f"{NAME}.exr",
    ),
    "bake": ([f"{NAME}.hdr", *SMALL_BAKE, "-o", NAME], os.path.join(NAME, "harmonics.json")),  # noqa: PTH118
    "export": ([f"{NAME}.glb", "-o", NAME], os.path.join(NAME, "scene.json")),  # noqa: PTH118
}


@pytest.fixture
def shell(scene, tmp_path):
    """The options of a process in a folder with a model and an HDRI, as a user's shell has them."""
    folder = tmp_path / NAME
    folder.mkdir()
    red = build.pbr((0.8, 0.1, 0.1), **{"Coat Weight": 1})  # OCCT has no coat
    red.name = NAME
    build.primitive("monkey", red)
    bpy.ops.export_scene.gltf(filepath=str(folder / f"{NAME}.glb"))
    (folder / f"{NAME}.hdr").write_bytes(WHITE)
    (folder / "temp").mkdir()  # on Windows, it lies under the user's name
    kept = {key: it for key, it in os.environ.items() if not key.startswith("PYTHON")}
    temp = dict.fromkeys(("TEMP", "TMP", "TMPDIR"), str(folder / "temp"))
    return {"cwd": folder, "env": kept | temp | {"PYTHONPATH": str(ROOT)}}


def piped(command, **options):
    done = subprocess.run(command, capture_output=True, timeout=180, **options)
    return done.returncode, (done.stdout + done.stderr).decode().replace("\r\n", "\n")


ways = pytest.mark.parametrize("start", [run_on_terminal, piped], ids=["terminal", "piped"])


@ways
@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_writes_and_names_its_output(shell, start, name):
    arguments, written = COMMANDS[name]
    status, said = start([*PBR_OCCT, name, *arguments], **shell)
    assert status == 0, said
    assert f"Wrote {written}" in said.splitlines()
    assert not any(word in said for word in ("Error", "memory", "glTF", "\x1b")), said
    assert (shell["cwd"] / written).is_file()
    if name == "render":
        picture = read_image(shell["cwd"] / written)
        np.testing.assert_allclose(picture[0, 0, :3], 1, atol=0.01)
        assert picture[16, 16, 0] > 3 * picture[16, 16, 1]


@ways
def test_check_prints_only_json(shell, start):
    status, said = start([*PBR_OCCT, "check", f"{NAME}.glb", "--json"], **shell)
    assert status == 3, said
    # A slow check says how far it is.
    lines = [line for line in said.splitlines() if line.strip() and not line.startswith("Checking")]
    assert NAME in [finding["name"] for finding in json.loads("".join(lines))["findings"]]


@ways
def test_an_error_names_the_file(shell, start):
    status, said = start([*PBR_OCCT, "check", f"{NAME}.stl"], **shell)
    assert (status, said.strip()) == (1, f"pbr-occt: {NAME}.stl: no such file")


def test_a_narrow_encoding_that_the_user_chose_fails_on_no_name(shell):
    shell["env"]["PYTHONIOENCODING"] = "ascii"
    status, said = piped([*PBR_OCCT, "check", f"{NAME}.glb"], **shell)
    assert status == 3 and NAME.encode("ascii", "backslashreplace").decode() in said


def test_the_user_is_heard_while_blender_is_silenced(shell):
    script = (
        "import bpy, os\n"
        "from pbr_occt_addon.__main__ import exit_at_once\n"
        "from pbr_occt_addon.blender.cli.console import blender_silenced, tell\n"
        "with blender_silenced() as chatter:\n"
        f"    print({NAME!a}); os.write(2, b'noise'); tell({NAME!a}); kept = chatter()\n"
        "print(*kept.split()[-2:]); exit_at_once(0)"
    )
    status, said = run_on_terminal([sys.executable, "-c", script], **shell)
    assert (status, said.splitlines()) == (0, [NAME, "[1] noise"])


def test_the_command_expands_wildcards(scene, tmp_path, capfd):
    folder = tmp_path / NAME
    folder.mkdir()
    for name in ("a.hdr", "b.hdr", "c.txt"):
        (folder / name).write_bytes(WHITE)
    assert run(["bake", str(folder / "*.hdr"), *SMALL_BAKE, "-o", str(tmp_path / "out")]) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a", "b"]
    render = ["render", "--size", "8x8", "--samples", "1", "-o", str(tmp_path / "out.png"), "--env"]
    assert run([*render, str(folder / "a.?dr")]) == 0
    for pattern, cause in (("*.hdr", "matches 2 files"), ("*.exr", "no such file")):
        capfd.readouterr()
        assert run([*render, str(folder / pattern)]) == 1
        assert f"{pattern}: {cause}" in capfd.readouterr().err


def rights(path):
    if sys.platform != "win32":
        return path.stat().st_mode
    access_list, descriptor, size = 4, ctypes.create_string_buffer(4096), ctypes.c_uint32()
    read = ctypes.windll.advapi32.GetFileSecurityW
    assert read(str(path), access_list, descriptor, len(descriptor), ctypes.byref(size))
    return descriptor.raw[20 : size.value]  # past the header, whose flags a move may change


def test_output_has_the_rights_that_its_folder_hands_down(tmp_path):
    (tmp_path / "plain").mkdir()
    (tmp_path / "plain.txt").write_bytes(b"")
    with staged_folder(tmp_path) as stage:
        # Windows gives a file the rights of the folder that it was made in, wherever it moves.
        for folder in (stage, stage.parent):
            assert rights(folder) == rights(tmp_path / "plain")
        write_files(stage, {"out.txt": b""})
    assert rights(tmp_path / "out.txt") == rights(tmp_path / "plain.txt")
