"""CAD files, into Blender."""
