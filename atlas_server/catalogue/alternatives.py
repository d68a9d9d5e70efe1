"""The alternatives of a task. The store finds the mechanisms that have some, and counts them all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain, islice, repeat

from atlas_server.catalogue.paging import Page, Paging, Place
from atlas_server.catalogue.registry import AtlasRegistry
from atlas_server.catalogue.selection import LARGEST, Selection, in_time, link_range
from atlas_server.limits import Limits
from atlas_server.store.interface import FamilyTests, MechanismTests, Store, StoredAtlas
from atlas_server.store.subgraph import Subgraph
from ingest.definitions import STANDARD, default_atlas
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.linkage import GROUND
from linksynth.task.alternative import Alternative, Search
from linksynth.task.initial import InitialGraph, initial_graph
from linksynth.task.model import Task
from linksynth.task.placement import alternatives_in, key_in, own_alternative
from linksynth.topology.graph import JointType, LinkType
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.structure import is_closed

_BATCHES = (100, 2_000, 20_000)
"""How many mechanisms each query fetches for the sizing, which often stops after the first few."""
_ON_DEMAND = ("RigidOneDofRPrules", "RigidTwoDofR", "RigidOneDofRShared")
"""The atlases that a search may name before they are ingested, since each is built in seconds."""
_BENDING = {JointType.FLEXURE, JointType.CLAMPED, LinkType.FLEXIBLE}


class Alternatives:
    """The list of one task's alternatives in one search.

    They are those that the search names, or else the task's own mechanism and those of an atlas.
    """

    def __init__(
        self, store: Store, registry: AtlasRegistry, limits: Limits, task: Task, search: Search
    ) -> None:
        if search.max_pins is not None and search.max_pins < 0:
            raise InputError(f"maxPins is {search.max_pins}, but it counts joints. Use 0 or more.")
        self._store, self._registry, self._limits = store, registry, limits
        self._task, self._search = task, search
        self._links = link_range(search.min_links, search.max_links)
        self._dof = 1 + len(task.couplings) + bool(search.gear_ratios)
        limits.check("pattern_links", len({GROUND, *(link.id for link in task.links)}) + len(task.tracers))
        self._initial = initial_graph(task)
        own = own_alternative(task, self._dof)
        self._given: list[Alternative] = []
        """Those that need no search of an atlas."""
        self._atlas: StoredAtlas | None = None
        """Where the others are."""
        self._named_atlas = None if search.atlas is None else self._named_by_user(search.atlas)
        if search.only is not None:
            self._given = self._named(search.only, own)
        elif own is not None and self._allows(own) and self._leaves_the_rest_idle(own):
            self._given = [own]
        else:
            self._atlas = atlas = self._named_atlas or self._default_atlas()
            if own is not None and self._allows(own):
                key = own.mechanism.key
                self._given = [] if atlas.name in self._holders([key]).get(key, ()) else [own]
        if self._dof > 1:
            self.check_freedoms()

    @cached_property
    def compliant(self) -> bool:
        """Whether they may have flexible links, flexures or clamps."""
        atlas = self._atlas
        types = set() if atlas is None else {*atlas.definition.joint_types, *atlas.definition.link_types}
        return bool(_BENDING & types) or any(map(_bends, self._given))

    def check_freedoms(self) -> None:
        """Refuse mechanisms whose freedoms the input and the couplings would not take up exactly."""
        found = {f"The alternative {one.id} has": one.mechanism.graph.dof for one in self._given}
        if self._atlas is not None:
            found[f"The mechanisms of {self._atlas.name} have"] = self._atlas.definition.dof
        for subject, dof in found.items():
            if dof == self._dof:
                continue
            couplings = {1: "", 2: " and one coupling"}.get(self._dof, f" and {self._dof - 1} couplings")
            if dof == self._dof + 1 and not self._search.gear_ratios:
                advice = "Give gearRatios to tie two of their joints with gears, or leave the atlas out."
            else:
                advice = "Each coupling takes one freedom, and so does gearRatios. Leave the atlas out."
            freedoms = f"{dof} degree{'s' * (dof != 1)} of freedom"
            raise UnsupportedError(f"{subject} {freedoms}, and the task has one input{couplings}. {advice}")

    def page(self, first: int, after: str | None) -> Page[Alternative]:
        question = f"{self._atlas and self._atlas.build} {replace(self._initial, parts=())!r}"
        question += self._search.model_dump_json(exclude={"atlas"})
        paging = Paging(question, first, after)
        # Most mechanisms give one or more, but the one at the start may have none left.
        listed = self._listed(paging.start.position, repeat(first + 2))
        found = (entry for entry in listed if entry[0] > paging.start)
        return paging.page(list(islice(found, first + 1)), self._count)

    def with_links(self, links: int, keep: Callable[[str], bool] | None = None) -> Iterator[Alternative]:
        """Those with so many links, simplest first, in the mechanisms whose keys `keep` accepts."""
        sized = (one for one in self._given if len(one.mechanism.graph.links) == links)
        yield from (one for one in sized if keep is None or keep(one.mechanism.key))
        if self._links[0] <= links <= self._links[1]:
            entries = self._entries((links, links), 0, chain(_BATCHES, repeat(_BATCHES[-1])), patient=True)
            for key in filter(keep, (key for _, key in entries)):
                yield from self._placed(key)

    def _listed(self, start: int, batches: Iterable[int]) -> Iterator[tuple[Place, Alternative]]:
        """Each alternative with the place after it. Place 0 has the given ones, and then the atlas begins."""
        yield from ((Place(0, behind), one) for behind, one in enumerate(self._given, 1))
        for position, key in self._entries(self._links, max(start - 1, 0), batches):
            placed = _recently_placed(self._initial, key, self._search.keep_idle_loops)
            yield from ((Place(position + 1, behind), one) for behind, one in enumerate(placed, 1))

    def _entries(
        self, links: tuple[int, int], start: int, batches: Iterable[int], patient: bool = False
    ) -> Iterator[tuple[int, str]]:
        """The positions and keys of the mechanisms in which the store finds the initial graph."""
        if self._atlas is None:
            return
        selection = self._selection(self._atlas, *links, patient)
        for limit in batches:
            entries = selection.entries(self._subgraph(self._atlas), start, limit)
            yield from entries
            if len(entries) < limit:
                return
            start = entries[-1][0] + 1

    def _count(self) -> int:
        # A store knows the sub-chains with one freedom, but not those that a task's couplings leave idle.
        if self._atlas is None or (self._task.couplings and not self._search.keep_idle_loops):
            return sum(1 for _ in self._listed(0, repeat(_BATCHES[-1])))
        selection = self._selection(self._atlas, *self._links)
        return len(self._given) + selection.count(self._subgraph(self._atlas, counts_ways=True))

    def _selection(self, atlas: StoredAtlas, fewest: int, most: int, patient: bool = False) -> Selection:
        pins = self._search.max_pins
        tests = MechanismTests(
            max_pins=None if pins is None else min(pins, LARGEST),
            max_clamps=None if self._search.clamps else 0,
        )
        positions = atlas.positions(max(fewest, len(self._initial.parts)), most)
        return Selection(self._store, self._limits, atlas, positions, FamilyTests(), tests, patient)

    def _subgraph(self, atlas: StoredAtlas, counts_ways: bool = False) -> Subgraph:
        keep = self._search.keep_idle_loops
        return Subgraph.of_task(
            self._initial, atlas.definition, keep_idle_loops=keep, counts_ways=counts_ways
        )

    def _placed(self, key: str) -> list[Alternative]:
        return alternatives_in(self._initial, Mechanism(key=key), self._search.keep_idle_loops)

    def _holders(self, keys: Sequence[str]) -> dict[str, list[str]]:
        return in_time(self._limits, lambda seconds: self._store.holders(keys, seconds))

    def _leaves_the_rest_idle(self, own: Alternative) -> bool:
        """An open chain whose input is not named may still be driven through more links."""
        is_complete = self._task.input is not None or is_closed(own.mechanism.graph)
        return is_complete and not self._search.keep_idle_loops

    def _named_by_user(self, name: str) -> StoredAtlas:
        return self._registry.provide(STANDARD[name]) if name in _ON_DEMAND else self._registry.get(name)

    def _default_atlas(self) -> StoredAtlas:
        """The smallest atlas that has the task's types. A rigid one is small, and is built if need be."""
        pattern, search = self._initial.pattern, self._search
        joints = [joint.type or JointType.REVOLUTE for joint in pattern.joints]
        if search.max_pins is not None or not search.clamps:
            joints.append(JointType.FLEXURE)  # Something has to take the place of the pins or clamps.
        if search.slots:
            joints.append(JointType.PRISMATIC)
        links = [link.type or LinkType.RIGID for link in pattern.links]
        definition = default_atlas(links, joints, self._dof)
        if _BENDING & {*links, *joints}:
            return self._registry.get(definition.name)
        return self._registry.provide(definition)

    def _named(self, ids: Sequence[str], own: Alternative | None) -> list[Alternative]:
        """The alternatives with these ids. Unless the search names an atlas, they may be in any."""
        self._limits.check("page_size", len(ids))
        found = {} if own is None else {own.id: own}
        if keys := sorted({key_in(name) for name in ids if name not in found}):
            if self._named_atlas is None:
                self._default_atlas()
            found |= {
                alternative.id: alternative
                for key, atlases in self._holders(keys).items()
                if self._search.atlas in (None, *atlases)
                for alternative in self._placed(key)
            }
        if unknown := [name for name in ids if name not in found]:
            raise InputError(
                f"only: {unknown[0][:200]!r} is not an alternative of this task in "
                f"{self._search.atlas or 'any ingested atlas'}. Copy an id from the task's alternatives, "
                "and keep the atlas and keepIdleLoops of that search."
            )
        return sorted((found[name] for name in set(ids) if self._allows(found[name])), key=_simplest_first)

    def _allows(self, alternative: Alternative) -> bool:
        graph, search = alternative.mechanism.graph, self._search
        joints = [joint.type for joint in graph.all_joints]
        return (
            self._links[0] <= len(graph.links) <= self._links[1]
            and (search.max_pins is None or joints.count(JointType.REVOLUTE) <= search.max_pins)
            and (search.clamps or JointType.CLAMPED not in joints)
        )


class AlternativesByLinks:
    """What the sizing draws on. Called with a number of links, it yields those alternatives lazily."""

    def __init__(self, alternatives: Alternatives) -> None:
        alternatives.check_freedoms()
        self._alternatives = alternatives
        self.compliant = alternatives.compliant

    def __call__(self, links: int, keep: Callable[[str], bool] | None = None) -> Iterator[Alternative]:
        return self._alternatives.with_links(links, keep)


@lru_cache(maxsize=256)
def _recently_placed(initial: InitialGraph, key: str, keep_idle_loops: bool) -> tuple[Alternative, ...]:
    """A task's first pages are asked for again at each edit, which seldom changes its initial graph."""
    return tuple(alternatives_in(initial, Mechanism(key=key), keep_idle_loops))


def _bends(alternative: Alternative) -> bool:
    graph = alternative.mechanism.graph
    return bool(_BENDING & {*graph.links, *(joint.type for joint in graph.joints)})


def _simplest_first(alternative: Alternative) -> tuple[int, int, str]:
    graph = alternative.mechanism.graph
    special = sum(joint.type is not JointType.REVOLUTE for joint in graph.joints)
    return len(graph.links), special + graph.links.count(LinkType.FLEXIBLE), alternative.id
