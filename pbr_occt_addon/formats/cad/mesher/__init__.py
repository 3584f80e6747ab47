"""The program that `child.py` starts. It alone loads OCCT."""
