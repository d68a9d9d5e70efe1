"""What a search has found so far: the answer as it stands, and what is wrong with the other alternatives."""

from typing import NamedTuple

from linksynth.synthesis.diagnosis import Fault
from linksynth.synthesis.results import Candidate, Rejection
from linksynth.synthesis.search.job import Result
from linksynth.synthesis.search.ranking import Ranked, choose, distinct, fair_share
from linksynth.task.alternative import Alternative


class Worth(NamedTuple):
    """How good an answer is. A greater tuple is a better answer."""

    varied: int
    """How many places could go to candidates that meet the task, if no alternative exceeds its share."""
    met: int
    leads_soundly: bool
    """Whether its first candidate meets the task with no warning."""
    simplicity: int
    """It grows with more alternatives among those candidates, and with fewer links."""


class Archive:
    """Takes in the results of jobs, and keeps the best `count` candidates."""

    def __init__(self, count: int) -> None:
        self.chosen: list[Ranked] = []
        self.faults: dict[str, tuple[Fault, Alternative]] = {}
        """By id, each alternative's nearest fault."""
        self.freedoms: dict[int, tuple[int, int]] = {}
        """By links, the dimensions and the conditions of the template that has most to spare."""
        self._count = count
        self._entries: dict[str, list[Ranked]] = {}

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        """The answer as it stands."""
        return tuple(entry.candidate for entry in self.chosen)

    @property
    def rejections(self) -> tuple[Rejection, ...]:
        """The alternatives that were tried and have nothing to show, simplest first."""
        kept = {entry.candidate.alternative.id for entry in self.chosen}
        kept |= {name for name, entries in self._entries.items() if entries[0].candidate.meets_task}
        faults = [fault for name, fault in self.faults.items() if name not in kept]
        faults.sort(key=lambda fault: len(fault[1].mechanism.graph.links))
        return tuple(Rejection(alternative=alternative, reason=fault.reason) for fault, alternative in faults)

    @property
    def met(self) -> list[Ranked]:
        """The part of the answer that meets the task."""
        return [entry for entry in self.chosen if entry.candidate.meets_task]

    @property
    def worth(self) -> Worth:
        """How good the answer is."""
        met = self.met
        counts = (sum(entry.candidate.meets_task for entry in some) for some in self._entries.values())
        varied = min(sum(min(count, fair_share(self._count)) for count in counts), len(met))
        alternatives = len({entry.candidate.alternative.id for entry in met})
        return Worth(
            varied, len(met), bool(met) and met[0].is_sound, alternatives - sum(one.links for one in met)
        )

    def blame(self, alternative: Alternative, faults: list[Fault]) -> None:
        """Keep the nearest of these faults and of the alternative's earlier ones."""
        known = [self.faults[alternative.id][0]] if alternative.id in self.faults else []
        if faults:
            self.faults[alternative.id] = min([*known, *faults]), alternative

    def add(self, alternative: Alternative, result: Result) -> bool:
        """Take in a job's result. Returns whether the answer has changed."""
        self.blame(alternative, result.faults)
        if result.freedom is not None:
            links = len(alternative.mechanism.graph.links)
            pairs = result.freedom, self.freedoms.get(links, result.freedom)
            self.freedoms[links] = max(pairs, key=lambda pair: pair[0] - pair[1])
        if not result.candidates:
            return False
        before = [id(entry) for entry in self.chosen]
        entries = [*self._entries.get(alternative.id, ()), *(entry for _, entry in result.candidates)]
        self._entries[alternative.id] = distinct(entries)[: self._count]
        self.chosen = choose((entry for some in self._entries.values() for entry in some), self._count)
        return before != [id(entry) for entry in self.chosen]
