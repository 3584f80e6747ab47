"""Reads objects: their instances, models, lamps and cameras."""
