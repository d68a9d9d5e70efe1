"""The path by which release 0.1.0 offered `linksynth.model.beams`."""

from linksynth.model.beams import Beam, BeamShape, bent_shapes, true_beams

__all__ = ["Beam", "BeamShape", "bent_shapes", "true_beams"]
