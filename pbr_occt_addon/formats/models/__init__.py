"""Reads model files as other programs write them, into what Blender is known to take rightly."""
