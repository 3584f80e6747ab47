"""Renders small scenes with known answers, so that a user can tell whether their driver works."""
