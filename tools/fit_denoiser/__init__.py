"""Fits the Realistic look's denoiser with JAX: `python3 tools/dev.py fit_denoiser`.

It renders random scenes with Cycles and with our tracer, and lowers their difference by gradient
descent. It keeps the pictures in `build/fit_denoiser`, under digests of what made them.
"""
