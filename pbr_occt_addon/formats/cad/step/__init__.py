"""What we read of a STEP file ourselves, and the copy of it that OCCT is given."""
