"""The public assets that may lie beside the checkout."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
HDRIS = ("studio_small_03_1k.hdr", "venice_sunset_1k.hdr", "rooitou_park_1k.hdr")


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path
