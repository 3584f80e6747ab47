"""Whether there is a GPU, and a context for it."""
