"""Meshes and their instances on the GPU."""
