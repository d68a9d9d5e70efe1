"""What the textbook designs return. Angles are in the request's unit."""

from enum import StrEnum

from linksynth.analysis.results import Grashof, InputRange, Transmission
from linksynth.model import Model, Pair
from linksynth.model.linkage import Linkage


class Dimension(Model):
    """A length that a textbook would list."""

    name: str
    """Such as `crank`."""
    value: float
    """Its length."""


class TextbookDesign(Model):
    """A linkage that was simulated through its positions."""

    linkage: Linkage
    """Drawn at the first position."""
    key: str | None
    """Its mechanism's key; null if it has too many links for one."""
    name: str
    """Its mechanism's usual name."""
    dimensions: tuple[Dimension, ...]
    """Its lengths."""
    inputs: tuple[float, ...]
    """The input joint's value at each position of the design, from 0."""
    transmission: Transmission
    """From the first of `inputs` to the last."""
    range: InputRange
    """How far its input can go."""
    grashof: Grashof | None
    """For a four-bar or a slider-crank."""
    notes: tuple[str, ...]
    """What else a designer should know."""


class FunctionPoint(Model):
    """The wanted function and the generated one at one x."""

    x: float
    """The function's argument."""
    y: float
    """The function's value."""
    input_angle: float
    """The input's angle."""
    output_angle: float
    """The wanted angle."""
    error: float
    """The structural error: the wanted angle less the simulated one."""


class FunctionMethod(StrEnum):
    """How a function generator was fitted."""

    PRECISION_POINTS = "PRECISION_POINTS"
    LEAST_SQUARES = "LEAST_SQUARES"


class FunctionDesign(TextbookDesign):
    """A function generator. A link with a negative length points opposite to its angle."""

    method: FunctionMethod
    """How it was fitted."""
    coefficients: tuple[float, float, float]
    """K1, K2 and K3 in Freudenstein's K1 cos(output) - K2 cos(input) + K3 = cos(input - output)."""
    input_range: Pair
    """The input's first and last angle."""
    output_range: Pair
    """The ranges as they are once the free start angles and scales are chosen."""
    points: tuple[FunctionPoint, ...]
    """The points that were fitted."""
    curve: tuple[FunctionPoint, ...]
    """The structural-error curve: over the range of a formula, or at the rows of a table."""
    max_error: float
    """The largest structural error on the curve."""
    rms_error: float
    """The root of the mean square of the errors on the curve."""
    max_error_in_y: float
    """The largest structural error in the units of y."""
    solutions: int
    """How many solutions the request's `solution` can choose from."""


class DerivativesDesign(TextbookDesign):
    """A four-bar at the instant when it has the prescribed rates."""

    vectors: tuple[Pair, Pair, Pair, Pair]
    """Bloch's ground, crank, coupler and rocker, head to tail, before they are turned and scaled."""
    angles: tuple[float, float, float]
    """Of the crank, the coupler and the rocker."""
    velocities: tuple[float, float, float]
    """Of the same links, by simulation, in radians a second."""
    accelerations: tuple[float, float, float]
    """Of the same links, by simulation, in radians a second squared."""


class QuickReturnDesign(TextbookDesign):
    """A quick-return linkage at the start of its slow stroke. Its crank turns counter-clockwise."""

    stroke: float
    """By simulation."""
    time_ratio: float
    """By simulation."""
    imbalance_angle: float
    """How much more than half a turn the slow stroke takes."""
    free_angle: float | None
    """As given, or as chosen for the best transmission."""
    rod_ratio: float
    """The rod over the crank."""
    crank_rpm: float | None
    """The crank's speed in turns a minute, if there is a cycle time."""
    stroke_times: Pair | None
    """Seconds for the slow stroke and for the quick one."""
    peak_speed: float | None
    """The output's greatest speed, in its unit a second."""
    peak_acceleration: float | None
    """The output's greatest acceleration, in its unit a second squared."""


class PivotDesign(TextbookDesign):
    """A body on one pivot."""

    pole: Pair
    """The pivot."""
    rotation: float
    """How far the body turns about it."""
    position_error: float
    """The worst miss, which is not zero if the two points are not the same distance apart both times."""


class GuidanceDesign(TextbookDesign):
    """A four-bar that carries a body through its positions."""

    pivots: tuple[Pair, Pair]
    """The fixed pivots of the crank and the rocker."""
    position_error: float
    """The worst miss of a prescribed point."""


class SwingDesign(TextbookDesign):
    """A four-bar with prescribed swings of its input and its output."""

    input_range: Pair
    """The input's first and last angle."""
    output_range: Pair
    """The links' angles in the two positions, by simulation."""


class StandardDyad(Model):
    """Two vectors, W from the fixed pivot to the moving one and Z on to the body's point."""

    centre_point: Pair
    """The fixed pivot."""
    circle_point: Pair
    """The moving pivot, in the first position."""
    w: Pair
    """From the fixed pivot to the moving one."""
    z: Pair
    """From the moving pivot to the body's point."""
    rotations: tuple[float, ...]
    """How far W has turned at each position, from 0."""


class SlidingDyad(Model):
    """A dyad with one pivot at infinity: a block with a pin and a slide, in the first position."""

    pin: Pair
    """The block's pin."""
    axis: Pair
    """The slide's direction."""
    pin_on_body: bool
    """True: the body's pin runs along a fixed line. False: the body slides through a fixed pivot."""


class DyadDesign(Model):
    """Dyads that reach every position, and the best four-bar that two of them make."""

    dyads: tuple[StandardDyad, ...]
    """Those with a crank."""
    sliders: tuple[SlidingDyad, ...]
    """Those with a slide, which five positions may have."""
    centre_point_curve: tuple[tuple[Pair, ...], ...]
    """For four positions: the curve on which the fixed pivots lie, as unbroken runs of points."""
    circle_point_curve: tuple[tuple[Pair, ...], ...]
    """The moving pivot that belongs to each of those points."""
    four_bar: GuidanceDesign | None
    """Null unless two of the dyads move through the positions in order, on one branch."""
    notes: tuple[str, ...]
    """What else a designer should know."""
