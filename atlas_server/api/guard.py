"""Holds each GraphQL operation to the limits, and gives every error a stable code."""

import logging
from collections import Counter
from collections.abc import Iterator

import strawberry
from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLError,
    GraphQLSyntaxError,
    InlineFragmentNode,
    SelectionSetNode,
)
from strawberry.extensions import SchemaExtension
from strawberry.types import ExecutionContext

from atlas_server.api import metrics
from atlas_server.limits import Limits
from linksynth.errors import AtlasError, InputError, LimitError

log = logging.getLogger("mechatlas")

_MOST_ERRORS = 10
_LONGEST_MESSAGE = 2_000
_MOST_KEPT, _LONGEST_KEPT = 200, 3_000
_passed: dict[tuple[str | None, Limits], DocumentNode] = {}
"""Queries that were found valid. Clients repeat a few, and validating one takes longer than most answers."""


class Guard(SchemaExtension):
    """Measures a query before it is validated, since validating a huge one is itself costly."""

    def on_operation(self) -> Iterator[None]:
        operation = self.execution_context
        # The operations of one WebSocket arrive with one context; each needs its own counts.
        operation.context = operation.context.renewed()
        operation.parse_options["max_tokens"] = operation.context.atlas.limits.query_tokens
        yield

    def on_parse(self) -> Iterator[None]:
        operation = self.execution_context
        operation.graphql_document = _passed.get((operation.query, operation.context.atlas.limits))
        if operation.graphql_document is not None:
            operation.pre_execution_errors = []
        yield

    def on_validate(self) -> Iterator[None]:
        operation = self.execution_context
        query, document, limits = operation.query, operation.graphql_document, operation.context.atlas.limits
        assert query is not None
        assert document is not None
        try:
            _measure(document, limits)
            _count_values(operation.variables, limits)
        except LimitError as error:
            operation.pre_execution_errors = [GraphQLError(str(error), original_error=error)]
        yield
        if not operation.pre_execution_errors and len(query) <= _LONGEST_KEPT:
            if len(_passed) >= _MOST_KEPT:
                _passed.clear()
            _passed[query, limits] = document


def _measure(document: DocumentNode, limits: Limits) -> None:
    """Count depth, fields and aliases with the fragments written out, and stop at the first limit."""
    fragments = {d.name.value: d for d in document.definitions if isinstance(d, FragmentDefinitionNode)}
    counts: Counter[str] = Counter()
    unused = dict(fragments)

    def walk(selections: SelectionSetNode | None, depth: int, within: tuple[str, ...]) -> None:
        for node in selections.selections if selections else ():
            counts.update(query_fields=1, query_aliases=isinstance(node, FieldNode) and bool(node.alias))
            for name, amount in (*counts.items(), ("query_depth", max(depth, len(within)))):
                if amount > getattr(limits, name):
                    raise limits.refusal(name)
            if isinstance(node, FieldNode | InlineFragmentNode):
                walk(node.selection_set, depth + isinstance(node, FieldNode), within)
            elif isinstance(node, FragmentSpreadNode):
                spread = node.name.value
                if spread in fragments and spread not in within:
                    unused.pop(spread, None)
                    walk(fragments[spread].selection_set, depth, (*within, spread))

    for definition in document.definitions:
        if (
            not isinstance(definition, FragmentDefinitionNode)
            or fragments[definition.name.value] is not definition
        ):
            walk(getattr(definition, "selection_set", None), 1, ())
    for fragment in list(unused.values()):
        walk(fragment.selection_set, 1, ())


def _count_values(variables: object, limits: Limits) -> None:
    """Coercing a value costs many times more than counting it."""
    unopened, count = [variables], 0
    while unopened:
        value = unopened.pop()
        if isinstance(value, dict | list):
            count += len(value)
            if count > limits.request_values:
                raise limits.refusal("request_values")
            unopened += value.values() if isinstance(value, dict) else value


class GuardedSchema(strawberry.Schema):
    """A schema whose errors have `extensions.code`, and never show a fault's inner details."""

    def process_errors(
        self, errors: list[GraphQLError], execution_context: ExecutionContext | None = None
    ) -> None:
        assert execution_context is not None
        limits = execution_context.context.atlas.limits
        errors[:] = [_coded(error, limits) for error in errors[:_MOST_ERRORS]]


def _coded(error: GraphQLError, limits: Limits) -> GraphQLError:
    if error.extensions and "code" in error.extensions:
        return error
    cause = _cause(error, limits)
    extensions = {"code": cause.code}
    if choices := getattr(cause, "choices", None):
        extensions["choices"] = choices
    metrics.errors.labels(cause.code).inc()
    message = str(cause)[:_LONGEST_MESSAGE]
    return GraphQLError(message, error.nodes, error.source, error.positions, error.path, None, extensions)


class _QueryError(AtlasError):
    """The query is not valid GraphQL for this schema."""

    code = "BAD_QUERY"


class _InternalError(AtlasError):
    """A fault of the product itself."""

    code = "INTERNAL"


def _cause(error: GraphQLError, limits: Limits) -> AtlasError:
    original = error.original_error
    if isinstance(original, AtlasError):
        return original
    if error.path is None:
        if isinstance(original, RecursionError) or _is_syntax(error, "nested too deeply"):
            return limits.refusal("query_depth")
        if _is_syntax(error, f"more than {limits.query_tokens} tokens"):
            return limits.refusal("query_tokens")
        if error.message.startswith("Variable '$") and "invalid value" in error.message:
            return InputError(error.message)
        return _QueryError(error.message)
    if error.message.startswith("Int cannot represent non 32-bit"):
        return LimitError(f"{error.path[-1]} is past the limit of GraphQL's Int. Leave the field out.")
    log.error("A fault in %s", ".".join(map(str, error.path)), exc_info=original or error)
    return _InternalError("The server failed on this request. Its log has the details.")


def _is_syntax(error: GraphQLError, words: str) -> bool:
    return isinstance(error, GraphQLSyntaxError) and words in error.message
