"""Kernels for the kinds of residual that several terms share."""
