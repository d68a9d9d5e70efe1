"""The alternatives of a task. The store finds the mechanisms that have some, and counts them all."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from atlas_server.catalogue.paging import Page, Paging, Place, page_of
from atlas_server.catalogue.registry import AtlasRegistry
from atlas_server.catalogue.selection import LARGEST, Selection, in_time, link_range
from atlas_server.limits import Limits
from atlas_server.store.interface import FamilyTests, MechanismTests, Store
from atlas_server.store.subgraph import Subgraph
from ingest.definitions import AtlasDefinition, default_atlas
from linksynth.compliant.rules import is_compliant
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.linkage import GROUND
from linksynth.task.alternative import Alternative, Search
from linksynth.task.initial import initial_graph
from linksynth.task.model import Task
from linksynth.task.placement import alternatives_in, key_in
from linksynth.topology.graph import JointType, LinkType
from linksynth.topology.mechanism import Mechanism

_BATCHES = (100, 2_000, 20_000)
"""How many mechanisms each query fetches for the sizing, which often stops after the first few."""
_BENDING = {JointType.FLEXURE, JointType.CLAMPED, LinkType.FLEXIBLE}


class Alternatives:
    """The list of one task's alternatives in one search."""

    def __init__(
        self, store: Store, registry: AtlasRegistry, limits: Limits, task: Task, search: Search
    ) -> None:
        if search.max_pins is not None and search.max_pins < 0:
            raise InputError(f"maxPins is {search.max_pins}, but it counts joints. Use 0 or more.")
        self._store, self._limits, self._search = store, limits, search
        self._links = link_range(search.min_links, search.max_links)
        limits.check("pattern_links", len({GROUND, *(link.id for link in task.links)}) + len(task.tracers))
        self._initial = initial_graph(task)
        self._atlas = registry.get(_smallest_atlas(task, search) if search.atlas is None else search.atlas)
        self._only = None if search.only is None else self._named(search.only)

    @property
    def definition(self) -> AtlasDefinition:
        return self._atlas.definition

    @cached_property
    def compliant(self) -> bool:
        """Whether they may have flexible links, flexures or clamps."""
        if self._only is None:
            return bool(_BENDING & {*self.definition.joint_types, *self.definition.link_types})
        return any(map(is_compliant, self._only))

    def page(self, first: int, after: str | None) -> Page[Alternative]:
        initial = self._initial
        question = f"{self._atlas.build} {initial.pattern!r} {initial.guided} {initial.reach}"
        question += self._search.model_dump_json(exclude={"atlas"})
        if self._only is not None:
            return page_of(self._only, question, first, after)
        paging, selection = Paging(question, first, after), self._selection(*self._links)
        # Each mechanism gives at least one, but the one at the start may have none left.
        entries = selection.entries(self._subgraph(), paging.start.position, first + 2)
        found = (
            (Place(position, behind), alternative)
            for position, key in entries
            for behind, alternative in enumerate(self._placed(key), 1)
            if (position, behind) > paging.start
        )
        return paging.page(
            list(islice(found, first + 1)), lambda: selection.count(self._subgraph(tally=True))
        )

    def with_links(self, links: int, keep: Callable[[str], bool] | None = None) -> Iterator[Alternative]:
        """Those with so many links, simplest first, in the mechanisms whose keys `keep` accepts."""
        if self._only is not None:
            sized = (one for one in self._only if len(one.mechanism.graph.links) == links)
            yield from (one for one in sized if keep is None or keep(one.mechanism.key))
        elif self._links[0] <= links <= self._links[1]:
            for key in filter(keep, self._keys(links)):
                yield from self._placed(key)

    def _keys(self, links: int) -> Iterator[str]:
        start, batches = 0, iter(_BATCHES)
        while True:
            limit = next(batches, _BATCHES[-1])
            entries = self._selection(links, links, patient=True).entries(self._subgraph(), start, limit)
            yield from (key for _, key in entries)
            if len(entries) < limit:
                return
            start = entries[-1][0] + 1

    def _selection(self, min_links: int, max_links: int, patient: bool = False) -> Selection:
        pins = self._search.max_pins
        tests = MechanismTests(
            max_pins=None if pins is None else min(pins, LARGEST),
            max_clamps=None if self._search.clamps else 0,
        )
        positions = self._atlas.positions(max(min_links, len(self._initial.parts)), max_links)
        return Selection(self._store, self._limits, self._atlas, positions, FamilyTests(), tests, patient)

    def _subgraph(self, tally: bool = False) -> Subgraph:
        keep = self._search.keep_idle_loops
        return Subgraph.of_task(self._initial, self.definition, keep_idle_loops=keep, tally=tally)

    def _placed(self, key: str) -> list[Alternative]:
        return alternatives_in(self._initial, Mechanism(key=key), self._search.keep_idle_loops)

    def _named(self, ids: Sequence[str]) -> list[Alternative]:
        """The alternatives with these ids. Unless the search names an atlas, they may be in any."""
        self._limits.check("page_size", len(ids))
        keys = sorted({key_in(name) for name in ids})
        held = in_time(self._limits, lambda seconds: self._store.holders(keys, seconds))
        found = {
            alternative.id: alternative
            for key, atlases in held.items()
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
        joints = [joint.type for joint in graph.joints]
        return (
            self._links[0] <= len(graph.links) <= self._links[1]
            and (search.max_pins is None or joints.count(JointType.REVOLUTE) <= search.max_pins)
            and (search.clamps or JointType.CLAMPED not in joints)
        )


class AlternativesByLinks:
    """What the sizing draws on. Called with a number of links, it yields those alternatives lazily."""

    def __init__(self, alternatives: Alternatives) -> None:
        definition = alternatives.definition
        if definition.dof != 1:
            raise UnsupportedError(
                f"The mechanisms of {definition.name} have {definition.dof} degrees of freedom, and a task "
                "has one input. Name an atlas with one degree of freedom, or leave the atlas out."
            )
        self._alternatives = alternatives
        self.compliant = alternatives.compliant

    def __call__(self, links: int, keep: Callable[[str], bool] | None = None) -> Iterator[Alternative]:
        return self._alternatives.with_links(links, keep)


def _smallest_atlas(task: Task, search: Search) -> str:
    """A limit on pins or clamps asks for an atlas that has something to put in their place."""
    joints = [joint.type for joint in task.joints]
    if search.max_pins is not None or not search.clamps:
        joints.append(JointType.FLEXURE)
    return default_atlas((link.kind for link in task.links), joints).name


def _simplest_first(alternative: Alternative) -> tuple[int, int, str]:
    graph = alternative.mechanism.graph
    special = sum(joint.type is not JointType.REVOLUTE for joint in graph.joints)
    return len(graph.links), special + graph.links.count(LinkType.FLEXIBLE), alternative.id
