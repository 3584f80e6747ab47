"""World shadows: the fourth bake, of what a point can see, and its use in a frame.

`bake` draws the scene's depth from the fixed `directions`. For a frame, `sky_light` gives each
direction its share of the world's light, and `receivers` sums what reaches each pixel's point.
`world_shadows` runs these steps. docs/world-shadows.md derives them.
"""
