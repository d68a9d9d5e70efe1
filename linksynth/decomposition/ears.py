"""Open chains that belong to no one loop: the way out when every minimal loop basis leaves one unsolvable.

An *ear* is any path of unknown links from a known link to a known link or guide. Taking ears in a free order
lets chains of different loops alternate, which Pucheta (5.6) names as the case that loops miss.
"""

from collections.abc import Iterator

from linksynth.decomposition.chains import Known, Path, SingleOpenChain
from linksynth.decomposition.parts import Parts

_MOST_STATES = 40
"""The search gives up after so many partly solved linkages, since it runs for every alternative."""


def solvable_ears(parts: Parts, known: Known) -> tuple[SingleOpenChain, ...] | None:
    """Chains that finish the linkage and are all solvable, short ones first. None if none are found soon."""
    visited: set[Known] = set()

    def finish(known: Known) -> tuple[SingleOpenChain, ...] | None:
        if len(known.connections) == len(parts.connections):
            return ()
        if known in visited or len(visited) == _MOST_STATES:
            return None
        visited.add(known)
        for path in sorted(_ears(parts, known), key=lambda path: len(path.links)):
            chain = SingleOpenChain(parts, known, path)
            if chain.excess and len(path.links) == 2:
                return None  # With no link between its ends, it cannot get better by waiting.
            if not chain.excess and (rest := finish(known.after(parts, path))) is not None:
                return (chain, *rest)
        return None

    return finish(known)


def _ears(parts: Parts, known: Known) -> Iterator[Path]:
    """Yield each ear once, starting from a link and never from a guide."""
    exits: dict[int, list[int]] = {}
    for k, pair in enumerate(parts.connections):
        if k not in known.connections:
            exits.setdefault(pair.first, []).append(k)
            exits.setdefault(pair.second, []).append(k)

    def extend(links: tuple[int, ...], connections: tuple[int, ...]) -> Iterator[Path]:
        for connection in exits[links[-1]]:
            link = parts.connections[connection].other(links[-1])
            path = Path((*links, link), (*connections, connection))
            if link not in known.links:
                yield from extend(*path) if link not in links else ()
            elif connection not in connections and (
                link in parts.guides or path.connections[0] <= connection
            ):
                yield path

    for start in sorted(known.links.intersection(exits).difference(parts.guides)):
        yield from extend((start,), ())
