"""The worked examples of Pucheta's chapter 5, and what goes beyond them."""

import pytest

from linksynth.decomposition.chains import initial_kinematics
from linksynth.decomposition.modules import Method
from linksynth.decomposition.parts import Parts
from linksynth.decomposition.ranking import best_ordering, decompose, orderings
from tests.linksynth.synthesis.exact.planted import EIGHT_BARS, SIX_BARS
from tests.linksynth.synthesis.exact.thesis import FOUR_BAR, WATT_II, WATT_II_WITH_CYLINDER, every_template


def parts_of(template):
    return Parts(template.task, template.linkage, range(template.task.position_count))


def names(parts, links):
    return [parts.linkage.links[link].id for link in links if link < len(parts.linkage.links)]


@pytest.mark.parametrize(
    ("name", "key", "ranks"),
    [
        ("timed-path", FOUR_BAR, [(1, 1, 3, 3), (1, 0, 0, 6)]),
        # The thesis prints one of the two middle ones as (0, 1, 1, 0, 3, 6), against its own rule 5.1.
        (
            "timed-path",
            WATT_II,
            [(1, 1, 1, 3, 3, 3), (1, 1, 1, 0, 3, 6), (1, 1, 1, 0, 3, 6), (1, 1, 0, 3, 0, 6)],
        ),
        ("two-flaps", WATT_II_WITH_CYLINDER, [(1, 1, 8, 6), (1, 1, 6, 8)]),
    ],
)
def test_ranks_are_those_of_the_thesis(name, key, ranks):
    assert [ordering.rank for ordering in orderings(parts_of(every_template(name, key)[0]))] == ranks


@pytest.mark.parametrize("key", SIX_BARS + EIGHT_BARS)
def test_the_best_ordering_is_the_first_of_all_and_solves_each_joint_once(key):
    found = every_template("timed-path", key)[:12]
    assert found
    for template in found:
        parts = parts_of(template)
        best = best_ordering(parts)
        assert best.rank == orderings(parts)[0].rank
        solved = [
            *initial_kinematics(parts)[0].connections,
            *(k for c in best.chains for k in c.path.connections),
        ]
        assert sorted(solved) == list(range(len(parts.connections)))


def test_chains_may_stray_from_the_loops_where_no_order_of_loops_is_solvable():
    every = [parts_of(one) for key in SIX_BARS + EIGHT_BARS for one in every_template("five-poses", key)]
    stuck = [parts for parts in every if orderings(parts)[0].excess]
    assert stuck
    assert not any(best_ordering(parts).excess for parts in stuck)


def test_a_loop_that_exists_is_analysed_before_any_is_sized():
    parts = parts_of(every_template("add-a-flap", WATT_II)[0])
    assert orderings(parts)
    for ordering in orderings(parts):
        first = ordering.chains[0]
        assert set(names(parts, first.links)) == {"coupler", "rocker"}
        assert (first.module.method, first.module.free) == (Method.ANALYSIS, ())


def test_links_whose_joints_are_all_prescribed_are_known_from_the_start():
    parts = parts_of(every_template("nozzle", WATT_II_WITH_CYLINDER)[0])
    assert set(names(parts, initial_kinematics(parts)[0].links)) == {"ground", "convergent", "divergent"}


def test_a_long_task_is_solved_at_as_many_positions_as_the_linkage_can_meet():
    template = every_template("eleven-poses")[0]
    [(parts, ordering)] = decompose(template.task, template.linkage)
    assert parts.positions == (0, 2, 5, 8, 10)
    assert [chain.module.method for chain in ordering.chains] == [Method.BURMESTER] * 2


def test_a_short_task_with_too_many_conditions_is_also_tried_whole():
    template = every_template("five-poses-slider", "1110.101.12.0")[0]
    fewer, whole = decompose(template.task, template.linkage)
    assert (len(fewer[0].positions), fewer[1].excess) == (4, 0)
    assert (len(whole[0].positions), whole[1].excess) == (5, 1)
