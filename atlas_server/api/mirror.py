"""Builds Strawberry types from resolvers and from the classes that they take and return.

- A `Model` that is returned becomes a type of the same name, fields and descriptions. One that is taken
  becomes `<Name>Input`, and the resolver gets the parsed model. Resolvers return the models themselves.
- Any other class, or a generic one such as `Page[Chain]`, becomes a type with only its declared fields.
- Tuples and lists become lists, and a string field that holds an id (see `_IDS`) becomes an `ID`.
"""

import enum
import inspect
import types
import typing
from collections.abc import AsyncGenerator, Callable, Iterable
from typing import Annotated, Any, Literal, get_args, get_origin

import strawberry
from pydantic.fields import FieldInfo
from strawberry.scalars import JSON
from strawberry.types import get_object_definition

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Json, Query, Resolver, Resolvers, Subscription
from linksynth.model import Model
from linksynth.model.descriptions import field_descriptions
from linksynth.parsing import parse

_IDS = {
    "id",
    "key",
    "point",
    "points",
    "link",
    "links",
    "joint",
    "joints",
    "input",
    "part",
    "only",
    "ends",
    "locked",
    "free",
    "idle",
    "redundant",
}
_POSITIONAL = inspect.Parameter.POSITIONAL_OR_KEYWORD


class Mirror:
    """The GraphQL types of a set of modules, each built once."""

    def __init__(self, modules: Iterable[Resolvers]) -> None:
        self._resolvers: list[Resolver] = []
        self._names: dict[Any, str] = {}
        self._built: dict[tuple[Any, bool], type] = {}
        for module in modules:
            self._resolvers += module.declared
            self._names |= module.names

    def type_of(self, hint: Any, name: str = "", *, taken: bool = False) -> Any:
        """The Strawberry type for the annotation of the field `name`, in an input if `taken`."""
        origin, inner = get_origin(hint), get_args(hint)
        if origin in (typing.Union, types.UnionType):
            (present,) = (option for option in inner if option is not types.NoneType)
            return self.type_of(present, name, taken=taken) | None
        if origin is Annotated:
            return self.type_of(inner[0], name, taken=taken)
        if origin is AsyncGenerator:
            return AsyncGenerator[self.type_of(inner[0]), None]  # type: ignore[misc]
        if origin in (tuple, list):
            return list[self.type_of(inner[0], name, taken=taken)]  # type: ignore[misc]
        if origin is Literal:
            return type(inner[0])
        if hint is Json or origin is dict:
            return JSON
        if hint is str and name in _IDS:
            return strawberry.ID
        if hint in (str, int, float, bool, strawberry.ID):
            return hint
        return self._built.get((hint, taken)) or self._build(hint, taken)

    def _build(self, hint: Any, taken: bool) -> type:
        source: type = get_origin(hint) or hint
        suffix = "Input" if taken and issubclass(source, Model) else ""
        name, description = self._names.get(hint, source.__name__ + suffix), _prose(source.__doc__)
        if issubclass(source, enum.Enum):
            self._built[source, True] = self._built[source, False] = source
            return strawberry.enum(source, name=name, description=description)
        # Registered before its fields are, since they may lead back to it.
        mirrored = self._built[hint, taken] = type(name, (), {"__annotations__": {}})
        descriptions = field_descriptions(source)
        for field, about in source.model_fields.items() if issubclass(source, Model) else ():
            mirrored.__annotations__[field] = Any
            setattr(mirrored, field, self._stored(field, about, _prose(descriptions.get(field)), taken))
        if taken:
            strawberry.input(mirrored, name=name, description=description)
            get_object_definition(mirrored, strict=True).from_input = lambda _, value, __: value
            return mirrored
        for resolver in self._resolvers:
            if resolver.owner == hint:
                mirrored.__annotations__[resolver.name] = Any
                setattr(mirrored, resolver.name, self._computed(resolver))
        return strawberry.type(mirrored, description=description)

    def _stored(self, name: str, about: FieldInfo, description: str | None, taken: bool) -> Any:
        kind = self.type_of(about.annotation, name, taken=taken)
        if not taken or about.is_required():
            return strawberry.field(graphql_type=kind, description=description)
        if isinstance(about.default, int | float | str | enum.Enum):
            return strawberry.field(graphql_type=kind, description=description, default=about.default)
        return strawberry.field(graphql_type=kind | None, description=description, default=strawberry.UNSET)

    def _computed(self, resolver: Resolver) -> Any:
        signature = inspect.signature(resolver.function, eval_str=True)
        parameters = list(signature.parameters.values())[resolver.owner not in (Query, Subscription) :]
        arguments = [self._argument(one) for one in parameters if one.annotation is not Context]
        adapter: Any = _adapter(resolver, parameters)
        root = inspect.Parameter("root", _POSITIONAL)
        info = inspect.Parameter("info", _POSITIONAL, annotation=strawberry.Info)
        adapter.__signature__ = inspect.Signature([root, info, *arguments])
        declare: Any = strawberry.subscription if resolver.owner is Subscription else strawberry.field
        kind = self.type_of(signature.return_annotation, resolver.name)
        return declare(adapter, graphql_type=kind, description=_prose(resolver.function.__doc__))

    def _argument(self, parameter: inspect.Parameter) -> inspect.Parameter:
        notes = [note for note in getattr(parameter.annotation, "__metadata__", ()) if isinstance(note, str)]
        kind = self.type_of(parameter.annotation, parameter.name, taken=True)
        about = strawberry.argument(description=" ".join(notes) or None)
        return parameter.replace(
            kind=inspect.Parameter.KEYWORD_ONLY,
            annotation=Annotated[kind, about],
            default=strawberry.UNSET if parameter.default is None else parameter.default,
        )


def _adapter(resolver: Resolver, parameters: list[inspect.Parameter]) -> Callable[..., Any]:
    """The resolver as Strawberry calls it. It returns a value, an awaitable or an asynchronous generator."""
    function = resolver.function
    models = {one.name: _model_in(one.annotation) for one in parameters}

    def call(root: Any, info: strawberry.Info, **given: Any) -> Any:
        values = {
            one.name: info.context
            if one.annotation is Context
            else _parsed(models[one.name], given.get(one.name))
            for one in parameters
        }
        return function(**values) if resolver.owner in (Query, Subscription) else function(root, **values)

    async def awaited(root: Any, info: strawberry.Info, **given: Any) -> Any:
        return await call(root, info, **given)

    def blocking(root: Any, info: strawberry.Info, **given: Any) -> Any:
        return info.context.blocking(lambda: call(root, info, **given))

    if inspect.iscoroutinefunction(function):
        return awaited
    return blocking if resolver.blocking else call


def _model_in(hint: Any) -> type[Model] | None:
    if isinstance(hint, type) and issubclass(hint, Model):
        return hint
    return next(filter(None, map(_model_in, get_args(hint))), None)


def _parsed(model: type[Model] | None, value: Any) -> Any:
    """Return an argument as its model. `Atlas` checks it for sense and against the limits."""
    if value is None or value is strawberry.UNSET:
        return None
    if model is None:
        return value
    if isinstance(value, list):
        return [_parsed(model, one) for one in value]
    return parse(model, value)


def _prose(text: str | None) -> str | None:
    """A docstring without its examples, with each paragraph on one line."""
    paragraphs = inspect.cleandoc(text or "").split("\n\n")
    return "\n\n".join(" ".join(one.split()) for one in paragraphs if not one.startswith(">>>")) or None
