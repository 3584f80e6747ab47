"""The scene as textures that rays read."""
