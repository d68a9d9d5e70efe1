"""The path by which release 0.1.0 offered `linksynth.synthesis.solvers.exact.dyads`."""

from linksynth.synthesis.solvers.exact.dyads import (
    Dyad,
    SliderDyad,
    burmester_curves,
    dyad_on_pin,
    dyad_on_pivot,
    five_position_dyads,
    four_position_dyads,
    three_position_dyad,
    two_position_dyad,
)

__all__ = [
    "Dyad",
    "SliderDyad",
    "burmester_curves",
    "dyad_on_pin",
    "dyad_on_pivot",
    "five_position_dyads",
    "four_position_dyads",
    "three_position_dyad",
    "two_position_dyad",
]
