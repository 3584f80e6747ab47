"""Reads environment images."""
