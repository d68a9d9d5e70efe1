"""What a search has found so far: the answer as it stands, and what is wrong with the other alternatives."""

from collections import Counter

from linksynth.synthesis.diagnosis import Fault
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate, Rejection
from linksynth.synthesis.search.job import Result
from linksynth.synthesis.search.ranking import Entry, choose, distinct, entry_of, fair_share
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task


class Archive:
    """Takes in results."""

    def __init__(self, task: Task, sizing: Sizing) -> None:
        self.task, self._sizing = task, sizing
        self.chosen: list[Entry] = []
        self.faults: dict[str, tuple[Fault, Alternative]] = {}
        """By id, each alternative's nearest fault."""
        self.freedoms: dict[int, tuple[int, int]] = {}
        """By links, the dimensions and the conditions of the template that has most to spare."""
        self._entries: dict[str, list[Entry]] = {}

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return tuple(entry.candidate for entry in self.chosen)

    @property
    def rejections(self) -> tuple[Rejection, ...]:
        kept = {entry.candidate.alternative.id for entry in self.chosen}
        kept |= {name for name, entries in self._entries.items() if entries[0].candidate.meets_task}
        faults = [fault for name, fault in self.faults.items() if name not in kept]
        faults.sort(key=lambda fault: len(fault[1].mechanism.graph.links))
        return tuple(Rejection(alternative=alternative, reason=fault.reason) for fault, alternative in faults)

    @property
    def met(self) -> list[Entry]:
        """The part of the answer that meets the task."""
        return [entry for entry in self.chosen if entry.candidate.meets_task]

    @property
    def worth(self) -> tuple[int, int, int]:
        """Grows with more answers that meet the task, with more variety among them, and with simpler ones."""
        counts = Counter(entry.candidate.alternative.id for entry in self.met).values()
        fair = sum(min(count, fair_share(self._sizing.candidates)) for count in counts)
        return fair, sum(counts), len(counts) - sum(entry.links for entry in self.met)

    def blame(self, alternative: Alternative, faults: list[Fault]) -> None:
        known = [self.faults[alternative.id][0]] if alternative.id in self.faults else []
        if faults:
            self.faults[alternative.id] = min([*known, *faults]), alternative

    def add(self, alternative: Alternative, result: Result) -> bool:
        """Returns whether the answer has changed."""
        self.blame(alternative, result.faults)
        if result.freedom is not None:
            links = len(alternative.mechanism.graph.links)
            pairs = result.freedom, self.freedoms.get(links, result.freedom)
            self.freedoms[links] = max(pairs, key=lambda pair: pair[0] - pair[1])
        if not result.candidates:
            return False
        before, count = [id(entry) for entry in self.chosen], self._sizing.candidates
        entries = [entry_of(found, self.task, self._sizing.favour) for _, found in result.candidates]
        self._entries[alternative.id] = distinct([*self._entries.get(alternative.id, ()), *entries])[:count]
        self.chosen = choose((entry for some in self._entries.values() for entry in some), count)
        return before != [id(entry) for entry in self.chosen]
