"""Seating pivots and choosing inputs."""

from linksynth.synthesis.templating import templates
from linksynth.synthesis.validation import parse_task
from linksynth.task.placement import place
from linksynth.topology.mechanism import Mechanism

FOUR_BAR, WATT_II = "1110.101.11.0", "111100.00011.1010.101.10.1"


def linkages(data, key):
    task = parse_task(data)
    return [one.linkage for one in templates(task, place(task, Mechanism(key=key))[0])]


def test_each_seating_of_the_pivots_meets_each_input(example):
    found = linkages(example("slat"), FOUR_BAR)
    seatings = {tuple(j.point for j in linkage.joints if "ground" in j.links) for linkage in found}
    assert seatings == {("A", "B"), ("B", "A")}
    assert sorted(linkage.driver.point for linkage in found) == ["A", "A", "B", "B"]


def test_a_named_input_is_kept_and_a_spare_seat_gets_a_new_pivot(example):
    found = linkages(example("timed-path"), WATT_II)
    assert [linkage.input for linkage in found] == ["motor", "motor"]
    for linkage in found:
        pivots = next(link.points for link in linkage.links if link.id == "ground")
        assert len(pivots) == 3
        assert len(set(pivots) & set(linkage.places)) == 2


def test_new_parts_never_take_an_id_of_the_task():
    names = [f"J{k}" for k in range(1, 5)]
    data = {
        "points": [{"id": name, "at": [k, 1]} for k, name in enumerate(names)],
        "links": [{"id": "link1", "points": names}],
        "motions": [{"link": "link1", "rotations": [0, 10]}],
    }
    linkage = linkages(data, FOUR_BAR)[0]
    assert not {joint.point for joint in linkage.joints} & set(names)
    assert len({link.id for link in linkage.links}) == 4
