import subprocess
import sys

import pytest
from support.model_files import Desk
from support.shared import ROOT

from pbr_occt_addon.formats.cad import child
from pbr_occt_addon.formats.cad.library import has_library


@pytest.fixture(scope="package", autouse=True)
def occt():
    """One process reads all the files, since it takes seconds to start."""
    if not has_library():
        pytest.skip("no `cad` extra")
    with child.sharing_occt():
        yield


@pytest.fixture
def own_occt():
    """Each file gets a new process, as a user's does."""
    earlier = child._waiting.set(None)
    yield
    child._waiting.reset(earlier)


@pytest.fixture(scope="package")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cad")
    script = ROOT / "tests" / "support" / "cad" / "by_occt.py"
    subprocess.run([sys.executable, "-P", script, folder], check=True, capture_output=True)
    return folder


@pytest.fixture
def desk(scene, tmp_path, capfd):
    return Desk(tmp_path, capfd)
