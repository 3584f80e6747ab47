"""Turns the noisy sums of each pixel into a picture."""
