"""Edges, silhouettes and hatching, as a layer over the picture of any look."""
