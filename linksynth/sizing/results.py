"""The path by which release 0.1.0 offered `linksynth.synthesis.results`."""

from linksynth.synthesis.results import Candidate, Miss, Progress, Rejection, Synthesis

__all__ = ["Candidate", "Miss", "Progress", "Rejection", "Synthesis"]
