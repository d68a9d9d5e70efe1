"""The output's stroke, time ratio and mechanical advantage."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from linksynth.analysis.results import Output
from linksynth.analysis.search import highest, input_grid, roots
from linksynth.compiled import Floats
from linksynth.kinematics.assur import assur_groups
from linksynth.kinematics.bodies import rigid_bodies
from linksynth.kinematics.closure import scaling_of
from linksynth.kinematics.rates import joint_values, rates
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.skeleton import skeletons
from linksynth.kinematics.travel import Travel, input_range
from linksynth.model.couplings import gear_train
from linksynth.model.cylinders import cylinders
from linksynth.model.linkage import GROUND, Joint, Linkage
from linksynth.parsing import quoted, refuse, suggestion
from linksynth.task.model import AngleUnit, input_unit

Kind = Literal["joint", "link", "point"]

_STILL = 1e-9


@dataclass(frozen=True)
class Gauge:
    """Reads one joint, link or point of a linkage as a number, in radians or length."""

    linkage: Linkage
    kind: Kind
    index: int
    part: str
    direction: complex = 1
    """What a point's travel is measured along."""

    @property
    def angular(self) -> bool:
        return self.kind == "link" or (self.kind == "joint" and self.linkage.joints[self.index].kind.angular)

    def unit(self, angle_unit: AngleUnit) -> float:
        """One of the user's units of its values, in radians or length."""
        return angle_unit.radians if self.angular else 1.0

    def values(self, inputs: Floats) -> Floats:
        motion = simulate(self.linkage, inputs)
        if self.kind == "point":
            return ((motion.points[:, self.index] - self.linkage.places[self.part]) / self.direction).real
        return (motion.rotations if self.kind == "link" else joint_values(motion))[:, self.index]

    def rates(self, inputs: Floats) -> Floats:
        """The values' derivative by the input."""
        rate = rates(simulate(self.linkage, inputs))
        if self.kind == "point":
            return (rate.velocities[:, self.index] / self.direction).real
        return (rate.angular_velocities if self.kind == "link" else rate.joint_velocities)[:, self.index]


def tracers(linkage: Linkage) -> list[str]:
    """The points that carry no joint, on rigid bodies that are not pinned to the ground."""
    bodies, _, idle = rigid_bodies(linkage, [linkage.input])
    pinned = {link for joint in bodies.joints_of(GROUND) if joint.kind.is_pin for link in joint.links}
    axles = {point for link in linkage.links if link.id in idle for point in link.points}
    couplers = (link for link in bodies.links if link.id not in {GROUND, *pinned})
    return [point for link in couplers for point in link.points if point not in bodies.joint_points | axles]


def find_gauge(linkage: Linkage, name: str | None, travel: Travel | None = None) -> Gauge:
    """The gauge on the part with this id, or on the likeliest output, for a travel or the whole range."""
    name = _likeliest_output(linkage) if name is None else name
    ids: dict[Kind, list[str]] = {
        "joint": [joint.id for joint in linkage.joints],
        "link": [link.id for link in linkage.links],
        "point": [point.id for point in linkage.points],
    }
    for kind, known in ids.items():
        part = name if name in known else name.removeprefix(f"{kind}:")
        if part in known:
            direction = _longest_chord(linkage, part, travel) if kind == "point" else 1
            return Gauge(linkage, kind, known.index(part), part, direction)
    hint = suggestion(name, [part for known in ids.values() for part in known])
    raise refuse(("output",), f"there is no joint, link or point {quoted(name)}. {hint}")


def _likeliest_output(linkage: Linkage) -> str:
    if any(joint.id == "output" != linkage.input for joint in linkage.joints):
        return "joint:output"
    if found := tracers(linkage):
        return f"point:{found[-1]}"
    skeleton = skeletons(linkage, ())[0]
    order = [body for group in assur_groups(skeleton.closure.linkage) for body in group]
    ranks = {
        link.id: order.index(body) if body in order else -1
        for link, body in zip(linkage.links, skeleton.bodies, strict=True)
    }
    geared = gear_train(linkage.input, linkage.couplings)
    actuators = {link for one in cylinders(linkage) if one.joint.id in geared for link in one.joint.links}

    def interest(joint: Joint) -> tuple[int, ...]:
        """Best is the ground's last joint to be placed that does not merely pass the input on."""
        first, last = sorted(ranks[link] for link in joint.links)
        return first < last, joint.id not in geared, first < 0, actuators.isdisjoint(joint.links), last, first

    best = max(linkage.joints, key=interest)
    grounded = min(ranks[link] for link in best.links) < 0
    return f"joint:{best.id}" if grounded or best.id in geared else f"point:{best.point}"


def _longest_chord(linkage: Linkage, point: str, travel: Travel | None) -> complex:
    """The direction, to the right or upward, of the longest chord of a point's path."""
    grid = input_grid(linkage, travel)
    path = simulate(linkage, grid[:: len(grid) // 360]).path(point)
    chords = (path[:, None] - path).ravel()
    angle = np.angle(chords[np.abs(chords).argmax()])
    return complex(np.exp(1j * ((angle + np.pi / 4) % np.pi - np.pi / 4)))


def describe_output(gauge: Gauge, inputs: Floats, unit: AngleUnit, travel: Travel | None = None) -> Output:
    """What the output does over a travel, or the whole range, and at `inputs` (radians or length)."""
    linkage, travel = gauge.linkage, travel or input_range(gauge.linkage)
    grid = input_grid(linkage, travel)
    one_in, one_out = input_unit(linkage, unit), gauge.unit(unit)
    values = gauge.values(grid)
    if np.ptp(values) < _STILL * (1.0 if gauge.angular else scaling_of(linkage).scale):
        raise refuse(("output",), f"{gauge.kind} {quoted(gauge.part)} stands still. Name a part that moves.")
    endless = travel.full_rotation and abs(values[-1] - values[0]) > np.ptp(values) * 1e-6
    reversals = _reversals(gauge, grid, travel.high if travel.full_rotation else None)
    turning = np.array(reversals if travel.full_rotation and reversals else [grid[0], *reversals, grid[-1]])
    extremes = gauge.values(turning)
    one_way = abs(turning[extremes.argmax()] - turning[extremes.argmin()])
    quick, slow = sorted((one_way, travel.high - one_way))
    fastest_at, fastest = _fastest(gauge, grid, travel.dead_points)
    return Output(
        part=gauge.part,
        angular=gauge.angular,
        stroke=None if endless else np.ptp(extremes) / one_out,
        time_ratio=slow / quick if travel.full_rotation and not endless else None,
        reversals=tuple(value / one_in for value in reversals),
        least_advantage=1 / fastest,
        least_advantage_at=fastest_at / one_in,
        values=tuple(gauge.values(inputs) / one_out),
        advantages=tuple(
            1 / rate if rate > _STILL * np.ptp(values) / np.ptp(grid) else None
            for rate in np.abs(gauge.rates(inputs))
        ),
    )


def _reversals(gauge: Gauge, grid: Floats, period: float | None) -> list[float]:
    if period is None:
        return roots(gauge.rates, grid)
    # Starting where the output is fastest keeps a reversal from falling between the grid's two ends.
    start = grid[np.abs(gauge.rates(grid)).argmax()]
    return sorted(round(value % period, 10) % round(period, 10) for value in roots(gauge.rates, start + grid))


def _fastest(gauge: Gauge, grid: Floats, dead_points: tuple[float, ...]) -> tuple[float, float]:
    """Where the output's rate is greatest, and that rate. Toward most dead points it grows without bound."""
    for dead in dead_points:
        near, nearer = np.abs(gauge.rates(dead + (grid.mean() - dead) * np.array([1e-4, 1e-6])))
        if nearer > 3 * near:
            return dead, np.inf
    return highest(lambda inputs: np.abs(gauge.rates(inputs)), grid)
