"""The docstrings under a model's fields, which the API and the JSON Schema show as descriptions.

Pydantic can collect them as it defines each model, but that took a tenth of every command's time.
"""

import ast
import functools
import inspect
import itertools
import sys
from typing import Any


def field_descriptions(model: type) -> dict[str, str]:
    """Return the docstring of each field that has one, by the field's name. Inherited fields count too."""
    found: dict[str, str] = {}
    for owner in reversed(model.__mro__):
        if "__pydantic_fields__" in vars(owner) and not owner.__module__.startswith("pydantic"):
            found |= _in_module(owner.__module__).get(owner.__name__, {})
    return found


def described_json_schema(model: Any, core_schema: Any, handler: Any) -> Any:
    """Return pydantic's JSON Schema of a model, with the description of each field."""
    schema = handler(core_schema)
    properties = handler.resolve_ref_schema(schema)["properties"]
    for name, text in field_descriptions(model).items():
        if name in model.model_fields:
            properties.get(model.model_fields[name].alias, properties.get(name, {}))["description"] = text
    return schema


@functools.cache
def _in_module(name: str) -> dict[str, dict[str, str]]:
    try:
        tree = ast.parse(inspect.getsource(sys.modules[name]))
    except (OSError, TypeError):
        return {}  # A model that was typed at a prompt has no source.
    return {node.name: _in_class(node) for node in tree.body if isinstance(node, ast.ClassDef)}


def _in_class(node: ast.ClassDef) -> dict[str, str]:
    found = {}
    for statements in itertools.pairwise(node.body):
        match statements:
            case ast.AnnAssign(target=ast.Name(id=field)), ast.Expr(value=ast.Constant(value=str(text))):
                found[field] = inspect.cleandoc(text)
    return found
