"""Scenes for the real OCCT viewer, and ways to compare with it."""
