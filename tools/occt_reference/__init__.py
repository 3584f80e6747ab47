"""Open CASCADE Technology's own PBR viewer, as a reference renderer. See README.md."""
