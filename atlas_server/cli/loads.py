"""Efforts and the forces in the joints, on the command line."""

from collections.abc import Callable

COMMANDS: list[Callable[..., None]] = []
