"""Least squares with the simulation in the loop: the compiled part of the sizing."""
