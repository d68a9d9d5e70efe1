"""The symbols of machines, measured with Shapely in every frame of their scenes."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from linksynth.drawing.animation import animation
from linksynth.drawing.dimensioned import dimensioned
from linksynth.drawing.plots import Band, Curve, Dot, Plot
from linksynth.drawing.scene import Graphic, Inset, Label
from linksynth.geometry.shapes import hull, region
from linksynth.model.plates import Plates
from linksynth.stacking.stack import stack
from tests.linksynth.drawing import machines


def graphics(scene, name, part=None):
    """The graphics whose style has this word in its name. There must be some."""
    every = [item for item in scene.items if isinstance(item, Graphic)]
    found = [one.flattened() for one in every if name in one.style.name.split() and part in (None, one.part)]
    assert found, name
    return found


def texts(scene):
    return [item.text for item in scene.items if isinstance(item, Label)]


def pin(scene, joint):
    return np.array([graphics(scene, "pin", joint)[0].at(frame)[0] for frame in scene.frames])


def areas(scene, graphic):
    assert len(scene.frames) > 50
    return np.array([region(graphic.at(frame)) for frame in scene.frames])


def test_a_cylinder_keeps_its_piston_in_its_barrel_and_its_rod_on_its_eye():
    scene = animation(machines.dump_bed().subject)
    (barrel,), (rod, piston, _) = graphics(scene, "barrel"), graphics(scene, "rod")
    assert shapely.contains(areas(scene, barrel), areas(scene, piston)).all()
    assert np.ptp(shapely.area(areas(scene, barrel))) < 1e-6
    assert shapely.distance(areas(scene, rod), [hull([z]) for z in pin(scene, "f")]).max() < 1e-6
    assert {one.part for one in graphics(scene, "link")} == {"bed"}


def test_a_drawing_gives_the_lengths_by_which_a_cylinder_and_springs_are_bought():
    assert {"Cylinder", "603.7", "1043.7", "20 kN"} <= {*texts(dimensioned(machines.dump_bed().subject))}
    assert {"Tension (N)", "-80", "0.3", "10 N m"} <= {*texts(dimensioned(machines.sprung().subject))}


def test_a_slot_holds_its_pin_and_is_no_longer_than_it_must_be():
    scene = animation(machines.yoke().subject)
    (slot,), path = graphics(scene, "slot"), pin(scene, "slot")
    assert shapely.contains_xy(areas(scene, slot), path.real, path.imag).all()
    assert np.ptp(slot.points.imag) == pytest.approx(np.ptp(path.imag) + 2 * 3.6, abs=0.5)


@pytest.mark.parametrize(
    "design",
    [
        *((machines.geared, ratio) for ratio in (-1, -2, -2 / 3)),
        *((machines.rack, ratio) for ratio in (20, -9)),
    ],
)
def test_teeth_mesh_all_through_the_motion(design):
    make, ratio = design
    scene = animation(make(ratio).subject)
    first, second = (areas(scene, one) for one in graphics(scene, "teeth"))
    assert shapely.area(shapely.intersection(first, second)).max() < 6
    assert shapely.intersects(shapely.convex_hull(first), second).all()


def test_a_belt_runs_round_pulleys_of_the_right_ratio():
    scene = animation(machines.geared(2).subject)
    (first, second), (belt,) = graphics(scene, "pulley"), graphics(scene, "belt")
    assert first.radius / second.radius == pytest.approx(2)
    for pulley in first, second:
        assert region(belt.points).exterior.distance(hull(pulley.points)) == pytest.approx(
            pulley.radius, 0.01
        )


def test_springs_stay_on_their_ends_and_a_shared_pin_has_a_ring():
    scene = animation(machines.sprung().subject)
    (coil,) = graphics(scene, "coil")
    assert coil.motion[list(scene.frames), -1] == pytest.approx(pin(scene, "c"))
    assert {one.part for one in graphics(scene, "gas")} == {"strut"}
    assert {one.points[0] for one in graphics(scene, "shared")} == {pin(scene, "c")[0]}


def test_a_force_follows_its_point_and_keeps_its_direction():
    scene = animation(machines.dump_bed().subject)
    (head,), (point,) = graphics(scene, "arrow", None)[-1:], graphics(scene, "point", "G")
    gaps = np.array([head.at(frame) - point.at(frame) for frame in scene.frames])
    assert np.abs(gaps - gaps[0]).max() < 1e-9
    assert gaps[0, 0] == pytest.approx(-5j)


def test_a_body_stays_in_view_and_ends_on_its_last_position():
    scene = animation(machines.lift_top().subject)
    (body,), (last,) = graphics(scene, "outline"), graphics(scene, "phantom")
    assert shapely.contains(shapely.box(0, 0, scene.width, scene.height), areas(scene, body)).all()
    assert body.at(max(scene.frames)) == pytest.approx(last.points)
    assert {"obstacle", "pins may go here", "corridor", "tolerance", "8 kg"} <= {*texts(scene)}
    assert not [item for item in scene.items if isinstance(item, Inset)]


@pytest.mark.parametrize("picture", [animation, dimensioned])
def test_a_small_hinge_on_a_large_door_gets_a_detail_view(picture):
    scene = picture(machines.hinge().subject)
    pins = np.concatenate([one.points for one in graphics(scene, "pin")])
    assert np.ptp(pins.imag) > scene.height / 4
    (whole,) = (item.scene for item in scene.items if isinstance(item, Inset))
    assert shapely.box(0, 0, whole.width, whole.height).contains(region(graphics(whole, "outline")[0].points))


def test_a_small_path_of_a_large_linkage_gets_a_detail_view():
    joints = ["a A ground crank", "b B crank rod", "c C rod rocker", "d D ground rocker"]
    made = machines.linkage({"A": (0, 0), "B": (0, 1), "C": (4, 1), "D": (4, -90)}, joints)
    design = machines.design(made, (0, 180), [{"point": "B", "positions": [[0, 1], [0, -1]]}])
    first, second = (one.points[0] for one in graphics(animation(design.subject), "target"))
    assert abs(first - second) > 100


def test_links_are_drawn_as_their_plates_in_the_order_of_their_layers():
    subject = machines.sprung().subject
    stacked = stack(subject.motion, Plates(width=10, pin_diameter=4, thickness=3))
    drawn = graphics(animation(replace(subject, stack=stacked)), "link")
    plates = sorted(stacked.parts, key=lambda plate: plate.layer)
    assert [one.part for one in drawn] == [plate.link for plate in plates]
    assert (
        np.ptp([region(a.points).area / region(b.outline).area for a, b in zip(drawn, plates, strict=True)])
        < 1e-6
    )


@pytest.mark.parametrize("picture", [animation, dimensioned])
def test_warnings_are_written_out_on_the_page(picture):
    warning = "The top turns back between positions 1 and 2. " * 3
    scene = picture(replace(machines.lift_top().subject, warnings=[warning]))
    assert warning.strip() in " ".join(texts(scene))


def test_a_plot_puts_values_on_its_scale_and_leaves_a_gap_at_a_dead_point():
    curve = Curve("", [0, -10, -20, -30, -40], [0, 4, None, 2, 1])
    scene = Plot("Effort", "Input", [curve], bands=[Band(-10, 0, 3)], dots=[Dot(-40, 1)]).scene()
    ticks = {item.text: item.at for item in scene.items if isinstance(item, Label)}
    before, after = graphics(scene, "curve")
    assert before.points[1] == pytest.approx(complex(ticks["-10"].real, ticks["4"].imag))
    assert before.points[0].real < after.points[0].real
    assert graphics(scene, "dot")[0].points[0] == pytest.approx(after.points[-1])
    assert graphics(scene, "corridor")[0].points.imag.min() == pytest.approx(ticks["3"].imag)


@pytest.mark.parametrize("values", [[0, 0], [None, None], [1e-300, 0], [-5e12, 5e12]])
def test_a_plot_of_nothing_or_of_extremes_stays_on_its_page(values):
    scene = Plot("Effort", "Input", [Curve("", [0, 1], values)]).scene()
    points = np.concatenate([item.points for item in scene.items if isinstance(item, Graphic)])
    assert shapely.box(0, 0, scene.width, scene.height).contains(hull(points))
