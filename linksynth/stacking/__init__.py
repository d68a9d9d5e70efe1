"""Plates, layers and pins: whether a linkage can be assembled, and how."""
