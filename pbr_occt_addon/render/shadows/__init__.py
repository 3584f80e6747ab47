"""Shadow maps."""
