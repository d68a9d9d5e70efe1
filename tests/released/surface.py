"""Describes what a program can rely on, as short facts. Adding to the product only adds facts."""

import dataclasses
import inspect
import pkgutil
import typing
from enum import Enum

import typer
from pydantic import BaseModel

PACKAGES = ("atlas_server", "ingest", "linksynth")


def command_facts():
    """The facts of each command, by the words that call it."""
    from atlas_server.cli import app

    def walk(words, command):
        yield words, sorted(_parameter_facts(command.params))
        for name, inner in getattr(command, "commands", {}).items():
            yield from walk(f"{words} {name}", inner)

    return dict(walk("mechatlas", typer.main.get_command(app)))


def _parameter_facts(parameters):
    arguments = [parameter for parameter in parameters if parameter.param_type_name == "argument"]
    required = []
    for parameter in parameters:
        is_argument = parameter in arguments
        names = [f"argument {arguments.index(parameter) + 1}"] if is_argument else parameter.opts
        required += names[:1] * parameter.required
        for name in (*names, *parameter.secondary_opts):
            yield f"{name} is a switch" if getattr(parameter, "is_flag", False) else f"{name} takes a value"
        name = max(names, key=len)
        if parameter.multiple or parameter.nargs != 1:
            yield f"{name} takes {'many' if parameter.multiple else parameter.nargs}"
        if parameter.envvar:
            yield f"{name} reads {parameter.envvar}"
        if parameter.default is not None:
            yield f"{name} is {parameter.default} by default"
        if typing.get_origin(kind := parameter.type_descriptor.annotation) is typing.Literal:
            yield from (f"{name} may be {choice}" for choice in typing.get_args(kind))
    yield from _needs("it", required)


def _needs(subject, required):
    """A call that gives all of the recorded names must still be complete: see `holds`."""
    yield f"{subject} needs only: {' '.join(sorted(name.replace(' ', '-') for name in required))}"


def holds(fact, facts):
    """Whether a recorded fact is still true."""
    subject, sign, names = fact.partition(" needs only: ")
    if not sign:
        return fact in facts
    now = [other.removeprefix(subject + sign) for other in facts if other.startswith(subject + sign)]
    return any(set(required.split()) <= set(names.split()) for required in now)


def route_facts(atlas):
    from atlas_server.api.access import Access
    from atlas_server.api.app import create_app

    routes = create_app(atlas, Access()).routes
    return sorted(
        f"{method} {route.path or '/'}"
        for route in routes
        for method in getattr(route, "methods", None) or [type(route).__name__]
    )


def python_facts(path):
    """The facts of the class or function that is imported by this dotted path."""
    thing = pkgutil.resolve_name(path)
    return sorted(set(_class_facts(thing) if inspect.isclass(thing) else _call_facts("()", thing)))


def _class_facts(cls):
    if issubclass(cls, Enum):
        yield from (f"{member.name} is {member.value!r}" for member in cls)
    elif issubclass(cls, BaseException):
        yield from (f"is a {base.__name__}" for base in cls.__mro__[1:-2])
        yield f"has the code {getattr(cls, 'code', None)}"
    elif issubclass(cls, BaseModel):
        cls.model_rebuild()
        yield from (f"has {name}" for name in cls.model_fields)
        yield from _needs("()", [name for name, field in cls.model_fields.items() if field.is_required()])
    elif cls.__name__ in ("Atlas", "Limits"):  # The only other classes that a program makes for itself.
        yield from _call_facts("()", cls)
    if dataclasses.is_dataclass(cls):
        yield from (f"has {field.name}" for field in dataclasses.fields(cls))
    elif hasattr(cls, "_fields"):
        yield from (f"has {name} in place {place}" for place, name in enumerate(cls._fields, 1))
    elif not issubclass(cls, BaseModel | Enum | BaseException) and "__init__" in vars(cls):
        stored = set(cls.__init__.__code__.co_names) & set(inspect.signature(cls).parameters)
        yield from (f"has {name}" for name in stored)
    for name, member in _members(cls):
        yield from _call_facts(f"{name}()", member) if callable(member) else [f"has {name}"]


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith(PACKAGES)]
    for name in sorted({name for base in ours for name in vars(base)}):
        is_public = not name.startswith(("_", "model_")) or name in ("_repr_svg_", "__enter__", "__exit__")
        if is_public and hasattr(cls, name):
            yield name, getattr(cls, name)


def _call_facts(subject, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    for place, parameter in enumerate(named, 1):
        yield f"{subject} takes {parameter.name}"
        if parameter.kind is not parameter.KEYWORD_ONLY and getattr(function, "__name__", "") != "Limits":
            yield f"{subject} takes {parameter.name} in place {place}"
        if isinstance(parameter.default, bool | int | float | str) and not inspect.isclass(function):
            yield f"{subject} has {parameter.name}={parameter.default!r} by default"
    yield from _needs(subject, [p.name for p in named if p.default is p.empty])


def reachable_classes():
    """Every class that `Atlas` takes or returns, directly or as a part of another."""
    from atlas_server import Atlas

    found, waiting = set(), [Atlas]
    while waiting:
        hint = waiting.pop()
        if isinstance(hint, list):
            waiting += hint
        elif typing.get_origin(hint):
            waiting += [typing.get_origin(hint), *typing.get_args(hint)]
        elif inspect.isclass(hint) and hint.__module__.startswith(PACKAGES) and hint not in found:
            found.add(hint)
            waiting += _hints(hint)
    return found


def _hints(cls):
    if issubclass(cls, BaseModel):
        cls.model_rebuild()
        yield from (field.annotation for field in cls.model_fields.values())
    members = [member for _, member in _members(cls)]
    for member in (*members, cls.__init__, *([] if issubclass(cls, BaseModel) else [cls])):
        getter = getattr(member, "fget", None) or getattr(member, "func", member)
        if inspect.isroutine(getter) or inspect.isclass(getter):
            yield from getattr(getter, "__annotations__", {}).values()
