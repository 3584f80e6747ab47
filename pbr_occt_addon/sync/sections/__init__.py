"""Section planes: the scene that is drawn is cut, and Blender's meshes are not."""
