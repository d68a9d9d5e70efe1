"""What an analysis takes and returns.

Angles are in the angle unit that was asked for. A place in the motion is given as the input joint's
value there, which is 0 where the linkage is drawn.
"""

from enum import StrEnum

from linksynth.model import Model, Pair
from linksynth.model.linkage import Linkage, Point
from linksynth.task.model import AngleUnit


class AnalysisOptions(Model):
    """What to measure, and in which units."""

    angle_unit: AngleUnit = AngleUnit.DEGREES
    """The unit of every angle, given or returned."""
    output: str | None = None
    """The id of the joint, link or point whose motion matters, or `point:ID` or `link:ID` if ids are shared.
    Left out: the joint named `output`, or else a tracer, or else the ground's last joint to be driven."""
    speed: float | None = None
    """The input's steady speed, in angle or length units a second. Left out: a radian or a length unit."""
    steps: int = 72
    """How many equal steps the frames divide the input's range into."""
    tolerance: float | None = None
    """How far each length may be off. Left out: a thousandth of the longest."""
    straightness: float = 0.005
    """The greatest width of a nearly straight stretch, as a share of its length."""
    range: Pair | None = None
    """The least and greatest input of the stroke to analyse. Left out: as far as the input can go."""


class Drive(Model):
    """A further input of a linkage with several freedoms."""

    joint: str
    """The id of the joint that it drives."""
    values: tuple[float, ...]
    """Its value in each frame, from 0 where the linkage is drawn."""
    speed: float | None = None
    """Its steady speed, for the rates. Left out: it keeps step with the first input, as the values say."""


class PathInputs(Model):
    """The inputs that take a point along a path, in the form in which `simulate` takes them."""

    inputs: tuple[float, ...]
    """The value of the linkage's own input at each place that the point reaches."""
    others: tuple[Drive, ...]
    """The values of the further inputs there."""
    stop: str | None
    """Why the point does not get to the end of the path, if it does not."""


class Frame(Model):
    """The linkage at one value of its input. Lists follow the order of its points, links or joints.

    Rates are null where they are unbounded: at a dead point, and where a further input that has no speed of
    its own moves while the first stands still.
    """

    input: float
    """The input joint's value."""
    points: tuple[Point, ...]
    """Where each point is."""
    velocities: tuple[Pair, ...] | None
    """Of each point."""
    accelerations: tuple[Pair, ...] | None
    """Of each point."""
    rotations: tuple[float, ...]
    """Of each link, from where it is drawn; not wrapped."""
    angular_velocities: tuple[float, ...] | None
    """Of each link."""
    angular_accelerations: tuple[float, ...] | None
    """Of each link."""
    joint_values: tuple[float, ...]
    """The rotation or travel of each joint."""
    joint_velocities: tuple[float, ...] | None
    """Of each joint."""
    joint_accelerations: tuple[float, ...] | None
    """Of each joint."""
    transmission_angle: float
    """The worst in the linkage, folded into a quarter turn."""


class Run(Model):
    """A linkage driven through a list of input values."""

    frames: tuple[Frame, ...]
    """One per input value that was reached; fewer than asked if the linkage locks."""
    paths: tuple[tuple[float, ...], ...]
    """For each point, its x and y in each frame as one flat list, which is quicker to send than `frames`."""
    locks_at: float | None
    """The input value at which it locks, if it does."""
    change_points: tuple[float, ...]
    """Where two branches crossed on the way. The motion carried on along the smooth one."""
    speed: float
    """The input's speed that the rates are for."""


class InputRange(Model):
    """How far the input can go from where the linkage is drawn."""

    low: float
    """The least value of the input; 0 if it turns without end."""
    high: float
    """The greatest value of the input, or the one after which the motion repeats."""
    full_rotation: bool
    """Whether the input turns without end."""
    dead_points: tuple[float, ...]
    """Where the input can drive the linkage no further."""
    change_points: tuple[float, ...]
    """Where two branches cross, so that a real linkage may take either."""


class Mobility(Model):
    """What can move in a linkage, finished or not. It is judged from the rank of the joints' equations."""

    dof: int
    """How many inputs it takes to fix the motion. Idle spins do not count."""
    free: tuple[str, ...]
    """The ids of the links that can still move when the input is held."""
    locked: tuple[str, ...]
    """The ids of the links, other than the ground, that cannot move at all."""
    idle: tuple[str, ...]
    """The ids of the links that can spin without moving anything else, as rollers do."""
    redundant: tuple[str, ...]
    """The ids of the joints that between them hold something twice, so that their dimensions must agree."""
    message: str
    """The state of the linkage in plain words, and what to do next."""
    range: InputRange | None
    """How far the input goes, if it alone fixes the motion."""


class GrashofKind(StrEnum):
    """How a four-bar's input and output move."""

    CRANK_ROCKER = "CRANK_ROCKER"
    ROCKER_CRANK = "ROCKER_CRANK"
    DOUBLE_CRANK = "DOUBLE_CRANK"
    DOUBLE_ROCKER = "DOUBLE_ROCKER"
    CHANGE_POINT = "CHANGE_POINT"
    TRIPLE_ROCKER = "TRIPLE_ROCKER"
    CRANK_SLIDER = "CRANK_SLIDER"
    ROCKER_SLIDER = "ROCKER_SLIDER"


class Grashof(Model):
    """The class of a four-bar or a slider-crank."""

    kind: GrashofKind
    """Which links turn fully."""
    margin: float
    """The two middle lengths less the shortest and the longest; for a slider-crank, the rod less the crank
    and the offset. Where it is positive, a link turns fully."""


class Transmission(Model):
    """How well force passes through the linkage. A right angle is best, and zero is a dead point."""

    worst: float
    """The least transmission angle, folded into a quarter turn."""
    at: float
    """The input at which it is worst."""
    least: float
    """`least` to `greatest` is the range that a textbook gives: not folded, at the worst joint."""
    greatest: float
    """The other end of that range."""


class Output(Model):
    """The motion of the output. A point's value is its travel along the longest chord of its path."""

    part: str
    """The id of the joint, link or point."""
    angular: bool
    """Whether its values are angles."""
    stroke: float | None
    """From one extreme to the other; null if it turns without end."""
    time_ratio: float | None
    """The slower stroke's time over the quicker one's, if a crank drives it to and fro."""
    reversals: tuple[float, ...]
    """The inputs at which it stops and turns back. The mechanical advantage is unbounded there."""
    least_advantage: float
    """The least mechanical advantage: output force or torque per input force or torque, without friction."""
    least_advantage_at: float
    """The input at which it is least."""
    values: tuple[float, ...]
    """One per frame."""
    advantages: tuple[float | None, ...]
    """The mechanical advantage in each frame; null at a dead point and where the output stands still."""


class Cusp(Model):
    """A place where a point stops and leaves the way that it came."""

    at: Pair
    """Where it is."""
    input: float
    """The input there."""
    driven: bool
    """Whether the input reaches it without passing a dead point."""


class Crunode(Model):
    """A place where a curve crosses itself."""

    at: Pair
    """Where it is."""
    inputs: Pair
    """The input at each of the two passes."""
    driven: bool
    """Whether the input reaches both passes without passing a dead point."""


class Straight(Model):
    """A nearly straight stretch of a curve."""

    start: Pair
    """One end."""
    end: Pair
    """The other end."""
    inputs: Pair
    """The input at each end."""
    driven: bool
    """Whether the input reaches all of it without passing a dead point."""
    length: float
    """The length of its chord."""
    deviation: float
    """The width of the band, parallel to the chord, that holds the stretch."""


class CouplerCurve(Model):
    """The whole path of one point, which goes on past the input's dead points."""

    point: str
    """The point's id."""
    closed: bool
    """Whether the path comes back to its start."""
    path: tuple[Pair, ...]
    """Places along it, in order."""
    driven_count: int
    """How many of the first places in `path` the input reaches without passing a dead point."""
    low: Pair
    """The lower left corner of the box around it."""
    high: Pair
    """The upper right corner of that box."""
    length: float
    """Its arc length."""
    cusps: tuple[Cusp, ...]
    """In order along the path."""
    crunodes: tuple[Crunode, ...]
    """In order along the path."""
    straights: tuple[Straight, ...]
    """Longest first. Each is at least a fifth of the diagonal of the box."""


class Sensitivity(Model):
    """How much an error in one length moves the output, with the input held."""

    link: str
    """The link that has the length."""
    dimension: str
    """Such as `A-B`, the distance between two points."""
    length: float
    """Its value as drawn."""
    rate: float
    """The output's largest shift per unit of error."""
    at: float
    """The input at which it is largest."""
    shift: float
    """The output's largest shift for an error of one tolerance."""


class Tolerances(Model):
    """The output's error when each length may be off by `tolerance`, to first order.

    It is unbounded at dead points and change points, so transmission angles under 5 degrees are left out.
    """

    tolerance: float
    """How far each length may be off."""
    sensitivities: tuple[Sensitivity, ...]
    """Largest first."""
    worst_case: float
    """When all errors add up."""
    root_sum_square: float
    """When the errors are independent."""


class Analysis(Model):
    """What a linkage is and how it moves."""

    key: str | None
    """Its mechanism's key; null if it has too many links for one."""
    name: str
    """Its mechanism's usual name, or else a plain description."""
    range: InputRange
    """How far its input goes."""
    analyzed: Pair | None = None
    """The least and greatest input that the transmission, output, tolerances and simulation cover.
    Null if they cover the whole range."""
    grashof: Grashof | None
    """For a four-bar or a slider-crank."""
    transmission: Transmission
    """Over the inputs that were analysed."""
    output: Output
    """Stroke, time ratio and mechanical advantage."""
    curves: tuple[CouplerCurve, ...]
    """Of the output point and the tracers, which are the couplers' points without a joint."""
    cognates: tuple[Linkage, ...]
    """For a four-bar with a tracer on its coupler: the two other four-bars that draw the same curve."""
    tolerances: Tolerances
    """How errors in the lengths move the output."""
    simulation: Run
    """Positions, velocities and accelerations over the inputs that were analysed."""
    notes: tuple[str, ...]
    """What else a designer should know."""
