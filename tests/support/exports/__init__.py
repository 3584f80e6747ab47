"""Reads baked files as other programs do."""
