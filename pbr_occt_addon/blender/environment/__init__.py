"""Importing, capturing and exporting environments."""
