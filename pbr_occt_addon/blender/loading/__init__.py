"""A file of any kind, into the scene. `formats.load` is the way in."""
