"""From a scene's world to the baked light that a frame needs."""
