"""Reads a world's nodes."""
