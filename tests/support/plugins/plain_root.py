"""A pytest plugin, which lets the checkout have any name.

The root's `__init__.py` is for Blender. pytest would import it, and fail in `pbr-occt/`.
"""

import pytest


def pytest_collect_directory(path, parent):
    if path == parent.config.rootpath:
        return pytest.Dir.from_parent(parent, path=path)
    return None
