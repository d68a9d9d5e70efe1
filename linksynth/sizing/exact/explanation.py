"""The path by which release 0.1.0 offered `linksynth.synthesis.solvers.exact.explanation`."""

from linksynth.synthesis.solvers.exact.explanation import (
    Decomposition,
    Explanation,
    FreeParameter,
    OpenChain,
    explain,
)

__all__ = ["Decomposition", "Explanation", "FreeParameter", "OpenChain", "explain"]
