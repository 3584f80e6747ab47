"""`pytest --strict-skips` fails a test that skips for a reason that is not listed here.

CI installs every judge, so there any other skip is a test that has stopped running unnoticed.
"""

import re
import sys

import pytest

MAIN_BLENDER = (5, 2)  # the one on which CI runs every test
_ANYWHERE = (
    r"\.\./shared/.* is absent",
    r"this Blender can declare a depth write",
    r"this machine may not mount a small temporary folder",
    r"this Blender gives every material nodes",
    r"this Blender has no (open_image_io|viewable_imbuf)",
)
_ON_OTHER_BLENDERS = (r"this Blender (lacks|has no) .+",)
_UNDER_WINE = (r"only on (Linux|POSIX): .+", r"`clang\+\+` is not installed", r"no `cad` extra")


def is_listed(reason, blender, platform):
    listed = _ANYWHERE + _ON_OTHER_BLENDERS * (blender != MAIN_BLENDER)
    listed += _UNDER_WINE * (platform == "win32")
    return any(re.fullmatch(pattern, reason) for pattern in listed)


def pytest_addoption(parser):
    parser.addoption("--strict-skips", action="store_true", help="fail on an unlisted skip")


def pytest_configure(config):
    if config.getoption("--strict-skips"):
        config.pluginmanager.register(StrictSkips())


class StrictSkips:
    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self):
        return _judged((yield))

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_make_collect_report(self):
        return _judged((yield))


def _judged(report):
    if report.skipped and not hasattr(report, "wasxfail"):
        import bpy

        reason = report.longrepr[2].removeprefix("Skipped: ")
        if not is_listed(reason, bpy.app.version[:2], sys.platform):
            report.outcome = "failed"
            report.longrepr = f"skipped for a reason that {__name__} does not list: {reason}"
    return report
