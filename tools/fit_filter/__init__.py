"""Fits the Realistic look's filter: `python3 tools/dev.py fit_filter`, about half an hour.

It renders random scenes with Cycles and with our tracer, and lowers their difference by gradient
descent. None of them is in the gallery by which the look is judged. Run it after any change to
what the filter reads. It keeps its pictures in `build/fit_filter`.
"""
