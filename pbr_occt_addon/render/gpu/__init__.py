"""Thin wrappers around the `gpu` module: programs, textures, buffers and state."""
