"""A wavefront path tracer on fragment shaders.

Kernels work on lists of rays in textures. Between them numpy drops the paths that have ended and
sorts the rest by material, so each draw is short and runs one small program.
"""
