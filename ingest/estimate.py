"""How many mechanisms an atlas will have, before any is made.

By Burnside's lemma, a chain has as many mechanisms as the labellings that one of its symmetries leaves
unchanged, on average. Where even that count would be slow, it is taken on a seeded sample of the chains
and of their types, and scaled.
"""

from math import isqrt
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ingest.chains import stream_chains
from ingest.definitions import AtlasDefinition
from ingest.kernels import Digits
from ingest.rules import Choices
from ingest.shared_pins import chains_of
from linksynth.compiled import Integers
from linksynth.errors import InputError, LimitError

_MAX_MECHANISMS = 100_000_000

_WORK = 100_000_000
"""About how many array entries the count may visit for each number of links: a second or two."""
_WORK_PER_CHAIN = 10_000
_LEAST_SAMPLE = 32
_MOST_PAIRS = 1 << 20
"""How many pairs of a set of sliders and a row of link types are counted at once."""


class AtlasSize(NamedTuple):
    """The number of mechanisms in an atlas."""

    mechanisms: int
    exact: bool
    """False if it comes from a sample."""
    by_links: dict[int, int]


class _Count(NamedTuple):
    mechanisms: float
    exact: bool


def check_size(definition: AtlasDefinition) -> AtlasSize:
    """Count an atlas without building it. Refuse one that is empty or, as soon as that shows, too large."""
    counts: dict[int, _Count] = {}
    for links in definition.link_counts:
        if (least := _at_least(definition, links)) > _MAX_MECHANISMS:
            raise _refusal(definition, f"over {_rounded(least):,}", links, counts)
        larger = counts | {links: _count(definition, links)}
        if (size := _total(larger)).mechanisms > _MAX_MECHANISMS:
            raise _refusal(definition, f"about {_rounded(size.mechanisms):,}", links, counts)
        counts = larger
    if not size.mechanisms:
        raise InputError(f"{definition.name} would hold no mechanism. Allow more types, or drop a rule.")
    return size


def _at_least(definition: AtlasDefinition, links: int) -> float:
    """A bound that needs no list of the chains: one chain's labellings over its number of symmetries."""
    first = Choices(definition, next(stream_chains(links, definition.dof)))
    labellings = _unchanged(first, first.link_group[0], first.joint_group[0], _WORK)
    return labellings.mechanisms / len(first.link_group)


def _refusal(definition: AtlasDefinition, amount: str, links: int, fitting: dict[int, _Count]) -> LimitError:
    advice = "Allow fewer types or links, or add rules or maxPrismatic."
    if fitting:
        advice += f" With maxLinks {max(fitting)} it holds {_total(fitting).mechanisms:,}."
    return LimitError(
        f"{definition.name} would hold {amount} mechanisms of up to {links} links, past the limit of "
        f"{_MAX_MECHANISMS:,} in an atlas. {advice}"
    )


def _rounded(count: float) -> int:
    """The first two digits, and zeros."""
    step: int = 10 ** max(len(str(int(count))) - 2, 0)
    return int(count) // step * step


def _total(counts: dict[int, _Count]) -> AtlasSize:
    by_links = {links: round(count.mechanisms) for links, count in counts.items()}
    return AtlasSize(sum(by_links.values()), all(count.exact for count in counts.values()), by_links)


def _count(definition: AtlasDefinition, links: int) -> _Count:
    every = chains_of(definition, links)
    typical = Choices(definition, every[0])
    work = _WORK_PER_CHAIN + (len(typical.links) + len(typical.sliders)) * links
    sample = _sample(len(every), _WORK // work)
    counts = [_mechanisms(Choices(definition, every[index]), _WORK // len(sample)) for index in sample]
    total = sum(count.mechanisms for count in counts) * len(every) / len(sample)
    return _Count(total, len(sample) == len(every) and all(count.exact for count in counts))


def _sample(count: int, size: int) -> Integers:
    size = max(size, _LEAST_SAMPLE)
    return np.arange(count) if count <= size else np.random.default_rng(0).choice(count, size, replace=False)


def _mechanisms(choices: Choices, work: int) -> _Count:
    """Burnside's average for one chain."""
    moves = zip(choices.link_group, choices.joint_group, strict=True)
    counts = [_unchanged(choices, link_move, joint_move, work) for link_move, joint_move in moves]
    return _Count(fmean(count.mechanisms for count in counts), all(count.exact for count in counts))


def _unchanged(choices: Choices, link_move: Digits, joint_move: Integers, work: int) -> _Count:
    """How many labellings one symmetry leaves unchanged."""
    links = choices.links[(choices.links[:, link_move] == choices.links).all(axis=1)]
    if not len(links):
        return _Count(0, True)
    sliders = choices.sliders[(choices.sliders[:, joint_move] == choices.sliders).all(axis=1)]
    # An unchanged labelling has one type on each cycle of joints, so one joint stands for the cycle.
    leaders = _cycle_leaders(joint_move.tolist())
    free, barred = ~sliders[:, leaders], choices.barred_clamps(links)[:, leaders]
    hinges = float(len(choices.hinges))
    ways = hinges ** free.sum(axis=1)
    if not barred.any():
        return _Count(len(links) * ways.sum(), True)
    rows = _sample(len(free), isqrt(_MOST_PAIRS))
    columns = _sample(len(barred), min(work, _MOST_PAIRS) // len(rows))
    # Each joint that may not be a clamp has one type fewer to choose from.
    narrowed = free[rows].astype(np.float32) @ barred[columns].T
    shares = ((1 - 1 / hinges) ** np.arange(len(leaders) + 1))[narrowed.astype(np.uint8)]
    mean = (ways[rows] @ shares).sum() / shares.size
    return _Count(mean * len(free) * len(barred), shares.size == len(free) * len(barred))


def _cycle_leaders(permutation: list[int]) -> list[int]:
    leaders, seen = [], set()
    for start in range(len(permutation)):
        if start not in seen:
            leaders.append(start)
        place = start
        while place not in seen:
            seen.add(place)
            place = permutation[place]
    return leaders
