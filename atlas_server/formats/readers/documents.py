"""Parses JSON, YAML and TOML within limits, and finds the line that a field is on."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeVar

from atlas_server.limits import Limits
from linksynth.errors import AtlasError, InputError
from linksynth.parsing import FieldError, Place, quoted

Syntax = Literal["JSON", "YAML", "TOML"]
T = TypeVar("T")

_LINE = "__line_"


def interpreted(text: str, syntax: Syntax, interpret: Callable[[Any], T], limits: Limits) -> T:
    """What `interpret` makes of a document's plain data. An error in a field gets that field's line."""
    data = _load(text, syntax, limits)
    if isinstance(data, dict):
        data.pop("$schema", None)
    try:
        return interpret(data)
    except FieldError as error:
        if line := _line_of(error.place, text, syntax, limits):
            error.args = (f"line {line}: {error}",)
        raise


def _load(text: str, syntax: Syntax, limits: Limits) -> Any:
    try:
        data = _parse(text, syntax, limits)
    except RecursionError:
        raise limits.refusal("file_depth") from None
    except json.JSONDecodeError as error:
        raise InputError(_json_problem(error)) from None
    except AtlasError:
        raise
    except ValueError as error:
        raise InputError(f"This is not valid {syntax}: {error}.") from None
    _check_size(data, limits)
    return data


def _parse(text: str, syntax: Syntax, limits: Limits) -> Any:
    if syntax == "JSON":
        return json.loads(text, object_pairs_hook=_json_object)
    limits.check("document_bytes", len(text))
    if syntax == "TOML":
        # The parser's time grows with the square of a dotted key's length.
        if re.search(rf"(?<![\w.-])(?:[\w\"'-]++ *+\. *+){{{limits.file_depth}}}", text):
            raise limits.refusal("file_depth")
        return _with_free_positions(tomllib.loads(text))
    from atlas_server.formats.readers.yaml_loader import load_yaml

    return load_yaml(text, limits)


def _with_free_positions(data: dict[str, Any]) -> dict[str, Any]:
    """TOML has no null, so a motion's list spells it "null"."""
    task = data["task"] if isinstance(data.get("task"), dict) else data
    for motion in _children(task.get("motions")):
        for entries in _children(motion):
            if isinstance(entries, list):
                entries[:] = [None if entry == "null" else entry for entry in entries]
    return data


def _json_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The key {quoted(key)} is given twice in one object. Keep one.")
    return data


def _json_problem(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if after.startswith(("//", "/*", "#")):
        cause = "JSON has no comments. Remove this one, or use YAML"
    elif after.lstrip(", \t\n").startswith(("]", "}")) and (before.endswith(",") or after.startswith(",")):
        cause = "JSON allows no comma after the last item. Remove it"
    else:
        cause = f"{error.msg.removesuffix(' at')} at {quoted(after[:20]) if after else 'the end of the file'}"
    return f"This is not valid JSON at line {error.lineno}, column {error.colno}: {cause}."


def _check_size(data: Any, limits: Limits) -> None:
    """A bare list is a table, and may be longer than any other document."""
    level, count = [data], 0
    for _ in range(limits.file_depth + 1):
        children = [child for value in level for child in _children(value)]
        count += len(children)
        limits.check("file_cells" if isinstance(data, list) else "document_values", count)
        level = [child for child in children if isinstance(child, dict | list)]
        if not level:
            return
    raise limits.refusal("file_depth")


def _children(value: Any) -> Iterable[Any]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()


def _line_of(place: Place, text: str, syntax: Syntax, limits: Limits) -> int | None:
    """The line of the key that is nearest to a place in a document.

    The parsers keep no positions. So every spelling of that key gets its line number as a suffix, and the
    document is parsed again to see which of them lands in the place.
    """
    *parents, key = _nearest_key(_load(text, syntax, limits), place) or [0]
    if not isinstance(key, str):
        return None
    spelling = re.compile(rf"(?<![\w-]){re.escape(key)}(?=[\"']?\s*[:=\]]|\.[a-z])")
    lines = (spelling.sub(rf"\g<0>{_LINE}{k}", line) for k, line in enumerate(text.split("\n"), 1))
    try:
        data = _load("\n".join(lines), syntax, limits)
        for step in parents:
            data = data[step]
    except (AtlasError, LookupError):
        return None
    numbers = (str(name).removeprefix(key + _LINE) for name in data if str(name).startswith(key + _LINE))
    return next((int(number) for number in numbers if number.isdecimal()), None)


def _nearest_key(data: Any, place: Place) -> list[str | int]:
    """The way to the last key on a place's way that exists, or to the first key of an item."""
    way: list[str | int] = []
    for step in place:
        steps = range(len(data)) if isinstance(data, list) else data if isinstance(data, dict) else ()
        if step not in steps:
            break
        way.append(step)
        data = data[step]
    if way and isinstance(way[-1], int) and isinstance(data, dict) and data:
        way.append(next(iter(data)))
    while way and isinstance(way[-1], int):
        way.pop()
    return way
