"""Turns the ways in which programs and people write points into plain lines of numbers."""

import re
from collections.abc import Callable

Lines = list[tuple[int, str]]
"""Each line's number in the file, and its text."""

_SAMPLE = 100
_GROUP = re.compile(r"[(\[{]\s*+([-+.]*+\d[^()\[\]{},;\s]*+[,;\s][^()\[\]{}]*+)[)\]}]")
_LABELLED = re.compile(r"\b([^\W\d]\w*+) *+[=:] *+([-+.]*+\d(?:[^\s,;)}]|,\d)*+)")
_NUMBERING = re.compile(r"^\s*+[^\W\d]*+ ?#?\d++[:)]\s+")
_ASSIGNMENT = re.compile(r"^\s*+(?:\w++\s*+=\s*+)?(?:(?:np\.)?array\()?[\[{](?=\s*[(\[{]|[^\]}]*$)")


def sample_of(lines: Lines) -> list[str]:
    """Lines with digits, from all through the file."""
    return [line[:2000] for _, line in lines[:: len(lines) // _SAMPLE + 1] if any(map(str.isdigit, line))]


def bare_lines(lines: Lines) -> Lines:
    """One bare line for each point of `(1, 2), (3, 4)`, `[1 2; 3 4]`, `1,2 3,4` or `x=1 y=2`."""
    sample = sample_of(lines)

    def mostly(holds: Callable[[str], object]) -> bool:
        return 2 * sum(bool(holds(line)) for line in sample) >= len(sample)

    if not sample:
        return lines
    if mostly(lambda line: {"x", "y"} <= set(_labelled(line))):
        return _unlabelled(lines)
    if mostly(_NUMBERING.match):
        lines = [(k, _NUMBERING.sub("", line)) for k, line in lines]
    lines = [(lines[0][0], _ASSIGNMENT.sub("", lines[0][1])), *lines[1:]]
    if mostly(_GROUP.search):
        lines = [(k, row) for k, line in lines for row in _bracketed_rows(line)]
    elif mostly(lambda line: line.rstrip().endswith(";")):
        lines = [(k, line.rstrip().removesuffix(";")) for k, line in lines]
    if "[" not in lines[-1][1]:
        lines[-1] = lines[-1][0], lines[-1][1].rstrip().removesuffix(";").removesuffix("]")
    if len(lines) == 1:
        k, line = lines[0]
        return [(k, row) for row in (line.split(";") if ";" in line else re.split(r"(?<=\d)\s+", line))]
    return lines


def _labelled(line: str) -> dict[str, str]:
    return {name.casefold(): value for name, value in _LABELLED.findall(line)}


def _unlabelled(lines: Lines) -> Lines:
    """A header of the labels, where they first occur, and then each line's values in its order."""
    bare: Lines = []
    names: list[str] = []
    for k, line in lines:
        values = _labelled(line)
        if not names and {"x", "y"} <= set(values):
            names = list(values)
            bare.append((k, "\t".join(names)))
        bare.append(
            (k, "\t".join(values.get(name, "") for name in names) if set(names) & set(values) else line)
        )
    return bare


def _bracketed_rows(line: str) -> list[str]:
    groups = list(_GROUP.finditer(line))
    if len(groups) > 1:
        return [group[1] for group in groups]
    if not groups:
        return [line.strip(" \t()[]{},;") if not any(map(str.isalnum, line)) else line.strip()]
    inside = groups[0][1]
    separator = ";" if ";" in inside else ", " if ", " in inside else "," if "," in inside else " "
    around = (part.strip(" \t()[]{},;:=\"'") for part in (line[: groups[0].start()], line[groups[0].end() :]))
    return [separator.join(filter(None, [next(around).rstrip("."), inside, next(around)]))]
