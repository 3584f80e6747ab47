"""CI fails on a skip that is not listed."""

import pytest
from support.plugins.inner_run import run_pytest
from support.plugins.skips import MAIN_BLENDER, is_listed

pytestmark = pytest.mark.once


def test_a_missing_feature_excuses_only_other_blenders():
    assert is_listed("this Blender lacks an input", (4, 2), "linux")
    assert not is_listed("this Blender lacks an input", MAIN_BLENDER, "linux")


def test_an_unlisted_skip_fails_the_run(tmp_path):
    (tmp_path / "test_skips.py").write_text(
        "import pytest\n"
        "def test_listed(): pytest.skip('../shared/assets is absent')\n"
        "def test_unlisted(): pytest.skip('`chromium` is not on the PATH')\n"
        "@pytest.mark.xfail(strict=True)\n"
        "def test_known(): assert False\n"
    )
    done = run_pytest(tmp_path, "--strict-skips")
    assert done.returncode == 1
    assert "1 failed, 1 skipped, 1 xfailed" in done.stdout and "`chromium`" in done.stdout
