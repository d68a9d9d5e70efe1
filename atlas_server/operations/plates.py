"""Plates, layers and pins."""

from atlas_server.operations import Operations


class Stacking(Operations):
    """Plates, layers and pins of any linkage."""
