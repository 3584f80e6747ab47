"""The program that `child.py` starts. It alone loads OCCT, and imports nothing from above."""


class Refusal(Exception):
    """Why the file cannot be used. The message reads on from the file's name."""
