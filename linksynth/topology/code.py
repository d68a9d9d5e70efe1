"""The Degree Code in its three forms: plain, diagonally extended, and by rows.

A key is the extended code in its own digits: the rows of the type matrix's upper triangle, in canonical
order, joined by dots. Each row starts with the link's type and goes on with its joints to later links.
After the links, each shared pin has a row that starts with 3, and each of its links has a 1 in its column.

>>> key_of(parse_key("0110.101.12.1"))
'1210.101.11.0'
>>> code_rows("1210.101.11.0", base=3), extended_code("1210.101.11.0", base=3)
([48, 10, 4, 0], 35274)
>>> chain_code(parse_key("1210.101.11.0"))
51
"""

from functools import cache, lru_cache, reduce
from itertools import combinations
from math import comb, isqrt

from linksynth.errors import InputError
from linksynth.topology.canonical import canonical, check_link_count
from linksynth.topology.graph import JOINT_TYPES, LINK_TYPES, PIN_DIGIT, Edge, LinkType, TypedGraph

_LINK_DIGITS = {str(kind.digit): kind.lower() for kind in LINK_TYPES} | {str(PIN_DIGIT): "shared pin"}
_JOINT_DIGITS = {"0": "none"} | {str(kind.digit): kind.lower() for kind in JOINT_TYPES}


def key_of(graph: TypedGraph) -> str:
    """The key of a typed graph, however its links are ordered."""
    return canonical(graph).key


def parse_key(key: str) -> TypedGraph:
    """The graph that a user's key spells. Its rows need not be in canonical order."""
    rows = key.split(".")
    check_link_count(len(rows))
    for number, row in enumerate(rows):
        if fault := _fault(row, len(rows) - number) or _pin_fault(rows, number):
            shown = key if len(key) <= 80 else f"{key[:77]}..."
            raise InputError(
                f"'{shown}' is not a key: row {number + 1} {fault}. The four-bar's key is 1110.101.11.0."
            )
    return TypedGraph.from_key(key)


def _fault(row: str, length: int) -> str | None:
    if len(row) != length:
        return f"has {len(row)} characters and needs {length}, one for its link and one for each later row"
    for place, digit in enumerate(row):
        part, allowed = ("joint", _JOINT_DIGITS) if place else ("link", _LINK_DIGITS)
        if digit not in allowed:
            choices = ", ".join(f"{digit} {name}" for digit, name in allowed.items())
            return f"has '{digit}' where a {part} type belongs ({choices})"
    return None


def _pin_fault(rows: list[str], number: int) -> str | None:
    """What is wrong with a row that is a shared pin's, or follows one. The rows up to it are well formed."""
    if not rows[number].startswith(str(PIN_DIGIT)):
        follows_pin = number and rows[number - 1].startswith(str(PIN_DIGIT))
        return "is a link's and follows a shared pin's, but the pins come last" if follows_pin else None
    column = "".join(row[number - at] for at, row in enumerate(rows[:number])).replace("0", "")
    if len(column) < 3 or column.strip("1") or rows[number][1:].strip("0"):
        return "is a shared pin's, which needs revolute joints to three links or more, and no other joint"
    return None


def code_rows(key: str, base: int = 5) -> list[int]:
    """The Degree Code by rows: each row of a key, read as a number in `base`."""
    least = max(2, int(max(key)) + 1)
    if base < least:
        raise InputError(f"The base {base} is too small for the key {key}. Use a base of {least} or more.")
    return [reduce(lambda value, digit: value * base + int(digit), row, 0) for row in key.split(".")]


def extended_code(key: str, base: int = 5) -> int:
    """The diagonally extended Degree Code: all the digits of a key, read as one number in `base`."""
    rows = code_rows(key, base)
    code = 0
    for number, row in enumerate(rows):
        code = code * base ** (len(rows) - number) + row
    return code


def chain_code(graph: TypedGraph) -> int:
    """The plain Degree Code: the key of the graph's chain, without the diagonal, as a binary number."""
    return int("0" + "".join(row[1:] for row in key_of(graph.untyped()).split(".")), 2)


def chain_link_count(code: int) -> int:
    """How many links a plain code has. The first link has a joint, so the first row is never all zeros."""
    links = (1 + isqrt(8 * code.bit_length() + 1)) // 2
    return links if comb(links, 2) == code.bit_length() else links + 1


@lru_cache(maxsize=256)
def chain_graph(code: int, pins: int = 0) -> TypedGraph:
    """The chain that a plain code spells, with its joints in reading order. Its last vertices are `pins`."""
    links = chain_link_count(code)
    pairs = zip(combinations(range(links), 2), f"{code:0{comb(links, 2)}b}", strict=False)
    edges = tuple(Edge(*pair) for pair, bit in pairs if bit == "1")
    return TypedGraph.folded((LinkType.RIGID,) * (links - pins), edges, pins)


def chain_graph6(code: int) -> str:
    """The same chain in graph6, which lists the upper triangle by columns, six entries to a character.

    >>> chain_graph6(51)
    'Cr'
    """
    links = chain_link_count(code)
    places = _graph6_places(links)
    characters = [0] * ((len(places) + 5) // 6)
    while code:
        last = code.bit_length() - 1
        characters[places[last] // 6] |= 32 >> places[last] % 6
        code ^= 1 << last
    size = [links] if links < 63 else [63, 0, *divmod(links, 64)]
    return bytes([63 + value for value in size + characters]).decode()


@cache
def _graph6_places(links: int) -> list[int]:
    """For each bit of a plain code, from the lowest, its place in graph6's order."""
    return [comb(second, 2) + first for first, second in combinations(range(links), 2)][::-1]
