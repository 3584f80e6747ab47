"""Reads evaluated meshes."""
