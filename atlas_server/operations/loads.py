"""Efforts and the forces in the joints."""

from atlas_server.operations import Operations


class Loads(Operations):
    """Efforts and the forces in the joints of any linkage."""
