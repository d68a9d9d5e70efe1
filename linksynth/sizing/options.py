"""The path by which release 0.1.0 offered `linksynth.synthesis.options`."""

from linksynth.synthesis.options import Bound, Favour, Sizing

__all__ = ["Bound", "Favour", "Sizing"]
