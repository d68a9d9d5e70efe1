"""Stacks, judged by the benchmarks' own simulator and by trying every order."""

import itertools
import math

import numpy as np
import pytest
import shapely

from benchmarks.machines.layers import plain_stack, stack_faults
from benchmarks.machines.simulator import Machine
from benchmarks.stacking import PLATES, TURN, fewest_by_milp, fewest_by_search, random_linkages
from linksynth.errors import ImpossibleError, InputError
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.simulation import simulate
from linksynth.stacking.checks import check_plates
from linksynth.stacking.masses import plate_masses
from linksynth.stacking.orders import Conflict, Wiring, mask_of
from linksynth.stacking.sampling import fine_motion
from linksynth.stacking.stack import stack
from tests.serving import example_linkage


def four_bar(pivot, crank, knee, **coupler):
    places = {"O": [0, 0], "Q": pivot, "a": crank, "b": knee}
    links = {"ground": "OQ", "crank": "Oa", "coupler": "ab", "rocker": "Qb"}
    return {
        "points": [{"id": name, "at": at} for name, at in places.items()],
        "links": [
            {"id": name, "points": list(own), **(coupler if name == "coupler" else {})}
            for name, own in links.items()
        ],
        "joints": [
            {"id": point, "point": point, "links": [name for name in links if point in links[name]]}
            for point in places
        ],
        "input": "O",
    }


CRANK_ROCKER = four_bar([100, 0], [10, 30], [90, 80])
DRAG_LINK = four_bar([30, 0], [0, 80], [90, 70])


def sized(**changes):
    return PLATES.model_copy(update=changes)


def turning(data):
    return simulate(parse_linkage(data), TURN)


def faults(data, found, plates, stops=(math.tau,)):
    run = Machine(parse_linkage(data).to_json()).drive(stops)
    return list(stack_faults(run, found.to_json(), {"maxLayers": 99} | plates.to_json()))


def layers_of(found):
    return {part.link: part.layer for part in found.parts}


def swept(motion, found, link):
    index = [one.id for one in motion.linkage.links].index(link)
    (outline,) = (np.array(part.outline) @ (1, 1j) for part in found.parts if part.link == link)
    moved = motion.carry(index, outline)
    return shapely.polygons(np.stack([moved.real, moved.imag], axis=-1))


@pytest.mark.parametrize("front_frame", [False, True])
def test_random_six_bars_get_the_fewest_layers_and_bends_save_more(front_frame):
    plates, saved = sized(front_frame=front_frame), 0
    for data in itertools.islice(random_linkages(6, 0), 6):
        fewest = plain_stack(Machine(data).drive([math.tau]), plates.to_json())
        if fewest is None:
            with pytest.raises(ImpossibleError, match=r"link '\w+' would hit pin '\w+'"):
                stack(turning(data), plates, bend=False)
            continue
        plain, bent = (stack(turning(data), plates, bend=bend) for bend in (False, True))
        assert bent.layers <= plain.layers == fewest["layers"]
        assert faults(data, plain, plates) == faults(data, bent, plates) == []
        saved += plain.layers - bent.layers
    assert saved


def test_the_search_agrees_with_an_integer_program_on_random_conflicts():
    random, answers = np.random.default_rng(0), set()
    for _ in range(40):
        pins = [mask_of([k, (k + 1) % 6]) for k in range(6)] + [1, 4, 16]
        wiring = Wiring(6, pins, 0b111000000, bool(random.integers(2)))
        crossings = itertools.product(range(6), range(len(pins)))
        conflicts = [Conflict(links) for links in pins[:6]] + [
            Conflict(1 << link, 1 << pin)
            for link, pin in crossings
            if not pins[pin] >> link & 1 and random.random() < 0.2
        ]
        answers.add(fewest := fewest_by_search(wiring, conflicts))
        assert fewest == fewest_by_milp(wiring, conflicts)
    assert {None, 3, 4} <= answers


def test_a_drag_link_needs_a_front_frame_and_the_error_says_so():
    with pytest.raises(
        ImpossibleError, match=r"'crank' would hit pin 'Q'.*'rocker' would hit pin 'O'.*front frame"
    ):
        stack(turning(DRAG_LINK), sized(front_frame=False))
    found = stack(turning(DRAG_LINK), PLATES)
    assert {pin.point: (pin.low, pin.high) for pin in found.pins if pin.point in "OQ"} == {
        "O": (0, 1),
        "Q": (3, 4),
    }
    assert [frame.layer for frame in found.frames] == [0, 4]
    with pytest.raises(ImpossibleError, match=r"do not fit in 2 layers.*raise maxLayers"):
        stack(turning(DRAG_LINK), sized(max_layers=2))


def test_bent_plates_assemble_peaucelliers_cell_where_straight_ones_cannot():
    data = example_linkage("peaucellier")
    motion = fine_motion(parse_linkage(data))
    size = max(abs(a - b) for a, b in itertools.combinations(motion.points[360], 2))
    plates = sized(width=size / 16, pin_diameter=size / 40, gap=size / 250)
    with pytest.raises(ImpossibleError):
        stack(motion, plates, bend=False)
    found = stack(motion, plates)
    assert faults(data, found, plates, 0.98 * motion.inputs[[0, -1]]) == []
    assert found == stack(motion, plates)


@pytest.mark.parametrize(("steps", "spare"), [(720, 0.002), (36, 0.2)])
def test_clearance_is_kept_between_the_samples_and_little_is_wasted(steps, spare):
    """The crank's tip passes the rocker's pivot at a known distance, and no sample is there."""
    data = four_bar([60, 0], [40 * math.cos(1), 40 * math.sin(1)], [90, 80])
    motion = simulate(parse_linkage(data), np.linspace(0, math.tau, steps + 1))

    def pivot_is_clear(clearance):
        found = stack(motion, sized(gap=clearance - 5.5), bend=False)
        (pin,) = (pin for pin in found.pins if pin.point == "Q")
        return pin.low <= layers_of(found)["crank"] <= pin.high

    assert pivot_is_clear(20 / (1 + spare))
    assert not pivot_is_clear(20.001)


def test_a_plate_bends_around_an_obstacle_and_keeps_to_the_allowed_space():
    motion = simulate(parse_linkage(CRANK_ROCKER), np.radians(np.linspace(0, 10, 21)))
    post, space = shapely.box(92, 38, 98, 44), shapely.box(-10, -10, 104.5, 90)
    room = {"obstacles": [tuple(post.exterior.coords)], "allowed_space": tuple(space.exterior.coords)}
    with pytest.raises(ImpossibleError, match="'rocker' leaves the allowed space or enters an obstacle"):
        stack(motion, PLATES, bend=False, **room)
    rocker = swept(motion, stack(motion, PLATES, **room), "rocker")
    assert shapely.covers(space, rocker).all()
    assert not shapely.intersects(post, rocker).any()
    assert shapely.intersects(
        post, swept(motion, stack(motion, PLATES, exempt={"rocker"}, **room), "rocker")
    ).any()


def test_a_given_order_is_kept_unless_fewer_layers_will_do():
    start = {"crank": 2, "coupler": 1, "rocker": 2}
    assert layers_of(stack(turning(CRANK_ROCKER), PLATES)) != start
    brief = simulate(parse_linkage(CRANK_ROCKER), np.radians([0, 1, 2]))
    assert layers_of(stack(brief, PLATES, start=start)) == start
    assert stack(brief, PLATES, start={"crank": 1, "coupler": 2, "rocker": 3}).layers == 2


def test_a_web_fills_the_gap_to_a_body_unless_an_obstacle_is_there():
    beam = [[0, 60], [100, 60], [100, 70], [0, 70]]
    motion = simulate(turning(four_bar([100, 0], [10, 30], [90, 30], outline=beam)).linkage, [0, 0.01])

    def fills_the_gap(**room):
        found = stack(motion, PLATES, bend=False, **room)
        (part,) = (part for part in found.parts if part.link == "coupler")
        return shapely.Polygon(part.outline).covers(shapely.Point(50, 48))

    assert fills_the_gap()
    assert not fills_the_gap(obstacles=[((48, 46), (52, 46), (50, 50))])


def test_an_outline_joins_its_plate_only_if_that_costs_no_layer():
    def covered(pivot, crank, knee, outline):
        motion = turning(four_bar(pivot, crank, knee, outline=outline))
        (part,) = (part for part in stack(motion, PLATES).parts if part.link == "coupler")
        return shapely.Polygon(part.outline).covers(shapely.Polygon(outline))

    assert covered([100, 0], [10, 30], [90, 80], [[20, 90], [60, 90], [60, 110]])
    data = four_bar([100, 0], [10, 30], [90, 80])
    data["links"][3]["outline"] = [[-60, -60], [110, -60], [110, 90]]
    found = stack(turning(data), PLATES)
    assert found.layers == 2
    assert shapely.Polygon(found.parts[2].outline).area < 1000


def test_a_plate_weighs_what_a_bar_with_round_ends_does():
    plates = sized(density=1200)
    crank = plate_masses(stack(turning(CRANK_ROCKER), plates), plates, 1e-3)[0]
    length, radius = math.hypot(0.01, 0.03), 0.004
    bar, ends = (1200 * 0.003 * area for area in (2 * radius * length, math.pi * radius**2))
    offset = 4 * radius / (3 * math.pi)
    inertia = bar * (length**2 + 4 * radius**2) / 12 + ends * (
        radius**2 / 2 + length**2 / 4 + length * offset
    )
    assert (crank.link, crank.centre) == ("crank", pytest.approx((5, 15)))
    assert (crank.mass, crank.inertia) == pytest.approx((bar + ends, inertia), rel=0.005)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"width": 3}, "width: .*no room"), ({"gap": -1}, "gap: "), ({"max_layers": 0}, "maxLayers: ")],
)
def test_impossible_sizes_are_refused(change, words):
    with pytest.raises(InputError, match=words):
        check_plates(sized(**change))
