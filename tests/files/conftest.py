import pytest
from support.model_files import Desk


@pytest.fixture
def desk(scene, tmp_path, capfd):
    return Desk(tmp_path, capfd)
