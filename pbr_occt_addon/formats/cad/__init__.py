"""Reads STEP, IGES and BREP files through OCCT, which runs in a process of its own."""
