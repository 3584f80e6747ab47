"""Lamps and the world on the GPU."""
