"""Holds shaders to what Blender's Metal back end accepts, on a machine without Metal."""
