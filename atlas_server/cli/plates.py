"""Plates, layers and pins, on the command line."""

from collections.abc import Callable

COMMANDS: list[Callable[..., None]] = []
