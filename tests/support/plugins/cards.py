"""`pytest --cards` compiles, links, binds and draws the run's shaders on real cards' drivers.

A run makes hundreds of shaders that differ in little. Those are picked that between them hold
every function, macro and declaration.
"""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..shared import ROOT

CARDS = {"amd": "radeonsi", "nvidia": "NV", "apple": "Apple"}  # and a word of the device's name
_FUNCTION = re.compile(r"^\w+ (\w+)\(.*\)$", re.MULTILINE)


def check(shaders, folder):
    """How many of the recorded `shaders` were tried, and each fault."""
    picked = representatives(shaders)
    (listing := folder / "cards.list").write_text(json.dumps(picked))
    with ThreadPoolExecutor(len(CARDS)) as pool:
        faults = pool.map(lambda card: faults_on(card, listing), CARDS)
    return len(picked), [fault for fault in faults if fault]


def representatives(shaders):
    """A greedy cover."""
    traits = [_traits(calls) for calls in shaders]
    wanted, picked = set().union(*traits), []
    while wanted:
        best = max(range(len(shaders)), key=lambda index: len(traits[index] & wanted))
        wanted -= traits[best]
        picked.append(shaders[best])
    return picked


def _traits(calls):
    """A macro or a declaration counts anew for each `main`, and a function only once."""
    fragment = next(call[1] for call in calls if call[0] == "fragment_source")
    main = fragment.rpartition("void main()")[2]
    macros = re.findall(r"^#define (HAS_\w+)", fragment, re.MULTILINE)
    macros += [call[1] for call in calls if call[0] == "define"]
    declared = [
        call[-1] for call in calls if call[0] in ("push_constant", "sampler", "uniform_buf")
    ]
    own = {(main, re.sub(r"\d+$", "", name)) for name in ("", *macros, *declared)}
    return own.union(_FUNCTION.findall(fragment))


def faults_on(card, listing):
    script = Path(__file__).with_name("card_replay.py")
    command = [sys.executable, ROOT / "tools" / "new_mesa.py", card, sys.executable, "-P", script]
    done = subprocess.run(
        [*command, listing], cwd=ROOT, capture_output=True, errors="replace", timeout=900
    )
    device = re.search(r"^Drawn on (.*)", done.stdout, re.MULTILINE)
    if done.returncode or not device:
        return f"{card}: status {done.returncode}\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    return None if CARDS[card] in device[1] else f"{card}: its driver gave way to {device[1]}"
