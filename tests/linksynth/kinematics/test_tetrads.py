"""The solvers of pinned four-link groups and of rams against the general one."""

import numpy as np
import pytest

from linksynth.kinematics.arrays import GENERAL, QUAD, RAM, TRIAD, new_sweep
from linksynth.kinematics.plan import make_plan, shape_of
from linksynth.kinematics.sweep import run
from tests.linksynth.kinematics.builders import at_random

KEYS = [
    "101110.01101.1000.100.11.1",
    "101110.11101.1000.100.11.0",
    "01011100.1000011.111010.10000.1000.101.10.1",
]


def driven(plan, linkage):
    sweep = new_sweep(plan, 30)
    sweep.inputs[:] = np.linspace(0, 0.3, 30)
    return run(plan, shape_of(linkage), sweep, 30, True), sweep


def test_both_solvers_give_the_same_poses_and_transmission():
    random, forms = np.random.default_rng(0), set()
    for key, sliders in [(key, 0) for key in KEYS] * 40 + [("1110.101.11.0", 1)] * 60:
        linkage = at_random(key, random, sliders)
        plan = make_plan(linkage)
        groups = plan.groups.copy()
        groups["form"] = GENERAL
        (reached, quick), (also, general) = (
            driven(plan, linkage),
            driven(plan._replace(groups=groups), linkage),
        )
        assert reached == also or general.sines[:, :also].min() < 0.05
        both = min(reached, also)
        assert quick.poses[..., :both] == pytest.approx(general.poses[..., :both], abs=1e-7)
        assert quick.sines[:, :both] == pytest.approx(general.sines[:, :both], abs=1e-7)
        forms |= set(plan.groups["form"].tolist())
    assert {TRIAD, QUAD, RAM} <= forms
