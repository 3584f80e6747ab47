"""Gets files into Blender, and says what was lost on the way."""
