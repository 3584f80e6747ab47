"""Runs the benchmarks and prints their table: `python3 tools/dev.py bench [GROUP...]`."""

import argparse
import importlib
import os

import bpy

from .report import table

GROUPS = (
    "bakes",
    "frames",
    "large_scenes",
    "commands",
    "assemblies",
    "manuals",
    "world_shadows",
    "realistic",
    "realistic_speed",
)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("groups", nargs="*", metavar="GROUP", help=", ".join(GROUPS))
chosen = parser.parse_args().groups or GROUPS
if unknown := set(chosen) - set(GROUPS):
    parser.error(f"no such group: {', '.join(unknown)}")
os.environ["PBR_OCCT_CACHE"] = "off"  # the peers keep no meshes
rows = []
for group in chosen:
    print(f"Measuring {group}...", flush=True)
    rows += importlib.import_module(f"benchmarks.{group}").measure()
print(f"\nBlender {bpy.app.version_string}, {os.cpu_count()} cores\n\n{table(rows)}", flush=True)
os._exit(0)  # the bpy wheel can hang at exit after it has used the GPU
