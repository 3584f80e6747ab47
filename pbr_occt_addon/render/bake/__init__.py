"""The GPU twins of the bakes in `ibl/`."""
