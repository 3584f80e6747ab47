"""A wavefront path tracer on fragment shaders. `docs/tracer.md` derives its estimator.

Kernels work on queues in textures, which prefix sums compact between bounces. Python only orders
the draws, and now and then reads how long a queue is.
"""
