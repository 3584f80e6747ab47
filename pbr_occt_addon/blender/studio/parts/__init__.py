"""The parts of an assembly: finding them by name, showing some, and moving them apart."""
