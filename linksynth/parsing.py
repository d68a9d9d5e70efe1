"""Turns plain data into a model, with errors that name the field, the part and the fix."""

import difflib
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from linksynth.errors import InputError

LARGEST = 1e12
"""No length, angle or time is larger than this."""

Place = tuple[str | int, ...]
"""The keys and indices that lead to a value."""

M = TypeVar("M", bound=BaseModel)

_EXPECTED = {
    "model_type": "an object with named fields",
    "tuple_type": "a list",
    "string_type": "text",
    "string_unicode": "valid Unicode text",
    "float_type": "a number",
    "float_parsing": "a number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}


class FieldError(InputError):
    """An error in one field. A reader of files turns its `place` into a line number."""

    def __init__(self, message: str, place: Place = (), problem: str = "") -> None:
        super().__init__(message)
        self.place, self.problem = place, problem or message


def refuse(place: Place, problem: str) -> FieldError:
    """An error that starts with the field's place, as in `joints[0].point: ...`."""
    where = "".join(f"[{step}]" if isinstance(step, int) else f".{step:.60}" for step in place).lstrip(".")
    return FieldError(f"{where}: {problem}" if where else problem, place, problem)


@contextmanager
def within(*place: str | int) -> Iterator[None]:
    """Checks a part of a larger value: errors in the block get their place in the whole."""
    try:
        yield
    except FieldError as error:
        raise refuse((*place, *error.place), error.problem) from None


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, and on one line."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a wrong word, or else lists the choices."""
    folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word[:100].casefold(), folded, n=1)
    if nearest:
        return f"Did you mean {quoted(folded[nearest[0]])}?"
    names = [quoted(choice) for choice in folded.values()]
    if not names:
        return "None is listed."
    return f"Choose from {', '.join(names[:12])}{', ...' if len(names) > 12 else '.'}"


def parse(model: type[M], data: Mapping[str, Any] | M) -> M:
    """The model that the data describes. A null field counts as left out.

    >>> from linksynth.model.linkage import Point
    >>> parse(Point, {"id": "A", "att": [0, 0]})
    Traceback (most recent call last):
    linksynth.parsing.FieldError: att: a point ('A') has no such field. Did you mean 'at'?
    """
    if isinstance(data, BaseModel):
        data = data.model_dump(by_alias=True)
    if not isinstance(data, Mapping):
        raise refuse((), f"{_noun(model)} must be an object with named fields, not {quoted(data)}.")
    tidied = _tidy(data, model, ())
    try:
        return model.model_validate(tidied)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        expected = _EXPECTED.get(first["type"])
        problem = f"expected {expected}, not {quoted(first['input'])}" if expected else first["msg"]
        raise refuse(first["loc"], f"{problem}{_owner(tidied, first['loc'])}.") from None


def _owner(data: Any, place: Place) -> str:
    """Names the innermost part with an id on the way to a place."""
    owner = ""
    for step in place[:-1]:
        data = data[step]
        if isinstance(data, Mapping) and _label(data):
            owner = _label(data)
    return owner


def _label(data: Mapping[Any, Any]) -> str:
    names = (data.get(key) for key in ("id", "point", "link", "joint"))
    return next((f" ({quoted(name)})" for name in names if isinstance(name, str)), "")


def _noun(model: type[BaseModel]) -> str:
    name = "".join(f" {c}" if c.isupper() else c for c in model.__name__).strip().lower()
    if name.endswith("s"):
        return f"the {name} object"
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


@cache
def _shape(annotation: Any) -> tuple[Any, tuple[Any, ...]]:
    """A field's type without its `| None`, and the types of its items if it is a tuple."""
    if get_origin(annotation) in (Union, UnionType):
        options = [option for option in get_args(annotation) if option is not NoneType]
        annotation = options[0] if len(options) == 1 else object
    return (tuple, get_args(annotation)) if get_origin(annotation) is tuple else (annotation, ())


def _tidy(value: Any, annotation: Any, place: Place, owner: str = "") -> Any:
    """The value without its null fields, after the checks that pydantic words badly or skips."""
    kind, items = _shape(annotation)
    if value is None:
        return None
    if kind is float:
        return _number(value, place, owner)
    if kind is tuple:
        return _tidy_list(value, items, place, owner)
    if kind is str and type(value) is int:
        return str(value)
    if isinstance(kind, type) and issubclass(kind, Enum):
        choices = [str(member.value) for member in kind]
        if not isinstance(value, kind) and value not in choices:
            word = value if isinstance(value, str) else ""
            raise refuse(place, f"{quoted(value)} is not a choice{owner}. {suggestion(word, choices)}")
    if isinstance(kind, type) and issubclass(kind, BaseModel) and isinstance(value, Mapping):
        return _tidy_fields(value, kind, place)
    return value


def _number(value: Any, place: Place, owner: str) -> float:
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    except (TypeError, ValueError):
        number = None
    if number is None or isinstance(value, bool):
        raise refuse(place, f"expected a number, not {quoted(value)}{owner}.")
    if not math.isfinite(number):
        name = "NaN" if math.isnan(number) else "infinity"
        raise refuse(place, f"{name} is not allowed{owner}. Give a finite number.")
    if abs(number) > LARGEST:
        raise refuse(place, f"{number:g} is past the limit of {LARGEST:g} on any magnitude{owner}.")
    return number


def _tidy_list(value: Any, items: tuple[Any, ...], place: Place, owner: str) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    listed = isinstance(value, list | tuple)
    if items[-1] is Ellipsis:
        if place[-1:] == ("corridor",) and isinstance(value, int | float):
            value = [value]  # One width serves every stretch, and GraphQL takes it without brackets too.
        elif not listed:
            raise refuse(place, f"expected a list, not {quoted(value)}{owner}.")
        return [_tidy(item, items[0], (*place, k), owner) for k, item in enumerate(value)]
    if not listed or len(value) != len(items):
        expected = "two numbers, [x, y]" if items == (float, float) else f"a list of {len(items)}"
        raise refuse(place, f"expected {expected}, not {quoted(value)}{owner}.")
    return [_tidy(item, items[k], (*place, k), owner) for k, item in enumerate(value)]


def _tidy_fields(data: Mapping[Any, Any], model: type[BaseModel], place: Place) -> dict[str, Any]:
    if not model.__pydantic_complete__:
        model.model_rebuild()
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    spellings = dict(zip(model.model_fields, fields, strict=True))
    owner, tidied = _label(data), {}
    for key, value in data.items():
        name = spellings.get(key, key)
        if name not in fields:
            problem = f"{_noun(model)}{owner} has no such field. {suggestion(str(key), fields)}"
            raise refuse((*place, str(key)), problem)
        if name in tidied:
            raise refuse((*place, key), f"this field is given twice{owner}. Keep only {name!r}.")
        if value is not None:
            tidied[name] = _tidy(value, fields[name].annotation, (*place, name), owner)
    for name, field in fields.items():
        if field.is_required() and name not in tidied:
            raise refuse((*place, name), f"{_noun(model)}{owner} needs this field. Add it.")
    return tidied
