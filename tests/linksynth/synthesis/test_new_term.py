"""The term that the architecture page walks through works as soon as its file is among the terms."""

import sys

import pytest

from linksynth.errors import InputError
from linksynth.synthesis import terms
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.own_linkage import verify_own
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.solvers import evaluator
from linksynth.synthesis.synthesize import synthesize
from linksynth.synthesis.validation import check_task, parse_task
from linksynth.task.model import Constraints
from linksynth.task.placement import place
from linksynth.topology.mechanism import Mechanism
from tests.examples_in_docs import blocks
from tests.serving import ROOT

TASK = {"motions": [{"point": "P", "positions": [[0, 0], [2, 1], [4, 1], [6, 0]]}]}


class WithPivotDistance(Constraints):
    max_pivot_distance: float | None = None


@pytest.fixture
def new_term(tmp_path, monkeypatch):
    (block,) = (one for one in blocks(ROOT / "docs" / "architecture.md") if one.role.startswith("file="))
    (tmp_path / "max_pivot_distance.py").write_text(block.text, encoding="utf-8")
    plain = parse_task(TASK)
    monkeypatch.setattr(terms, "__path__", [*terms.__path__, str(tmp_path)])
    terms.all_terms.cache_clear()
    yield lambda most: check_task(
        plain.model_copy(update={"constraints": WithPivotDistance(max_pivot_distance=most)})
    )
    sys.modules.pop(f"{terms.__name__}.max_pivot_distance")
    terms.all_terms.cache_clear()
    evaluator._problems.cache_clear()


def first_four_bar(task):
    four_bars = place(task, Mechanism(key="1110.101.11.0"))
    answer = synthesize(task, lambda links: four_bars * (links == 4), Sizing(), policy=Policy(work=0.5))
    assert answer.candidates[0].meets_task
    return answer.candidates[0].linkage


def pivot_distance(linkage):
    one, two = (linkage.places[joint.point] for joint in linkage.joints_of("ground"))
    return abs(one - two)


def test_one_file_steers_the_search_refuses_bad_values_and_words_the_verdict(new_term):
    free = first_four_bar(new_term(None))
    task = new_term(pivot_distance(free) / 3)
    assert pivot_distance(first_four_bar(task)) <= pivot_distance(free) / 3 + 1e-9
    verdict = verify_own(task, free)
    assert not verdict.meets_task
    assert verdict.warnings[0].startswith("Its pivots are")
    with pytest.raises(InputError, match="maxPivotDistance: -1 is not above zero"):
        new_term(-1)
