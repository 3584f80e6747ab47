"""Panels, and operators that show progress."""
