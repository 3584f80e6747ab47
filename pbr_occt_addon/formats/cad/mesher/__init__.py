"""The program that `child.py` starts. It alone loads OCCT, and imports nothing from above."""

import gc

gc.disable()  # it would search OCCT's many classes again and again, and the process is short-lived


class Refusal(Exception):
    """Why the file cannot be used. The message reads on from the file's name."""
