"""GraphQL over HTTP and over WebSocket. A client that leaves cancels its operation."""

import asyncio
import json
from datetime import timedelta
from typing import Any

import strawberry
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import Receive, Scope, Send
from starlette.websockets import WebSocket
from strawberry.asgi import GraphQL
from strawberry.exceptions import ConnectionRejectionError, MissingQueryError
from strawberry.http import process_result
from strawberry.schema.exceptions import CannotGetOperationTypeError, InvalidOperationTypeError
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL
from strawberry.types.graphql import OperationType

from atlas_server.api.access import Access
from atlas_server.api.context import Context
from atlas_server.api.middleware import refusal
from atlas_server.api.threads import on_own_loop
from atlas_server.atlas import Atlas
from atlas_server.errors import SHUTTING_DOWN, ShutdownError
from atlas_server.limits import Limits
from linksynth.errors import InputError, LimitError

_SHAPE = 'POST a JSON object such as {"query": "{ atlases { name } }", "variables": {}}.'


class HttpEndpoint:
    """POST runs a query. GET runs nothing, so no link or image can; it gives the schema."""

    def __init__(self, schema: strawberry.Schema, atlas: Atlas) -> None:
        self._schema, self._atlas = schema, atlas
        self._sdl = str(schema)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            response = await self._respond(Request(scope, receive))
        except ClientDisconnect:
            return
        except asyncio.CancelledError:  # The server is stopping, and this has outlasted its grace.
            response = refusal(503, ShutdownError.code, SHUTTING_DOWN)
        except LimitError as error:
            response = refusal(413, error.code, str(error))
        except InputError as error:
            response = refusal(400, "BAD_QUERY", str(error))
        await response(scope, receive, send)

    async def _respond(self, request: Request) -> Response:
        if request.method != "POST":
            if "query" in request.query_params:
                raise InputError(f"Queries are not run by GET. {_SHAPE}")
            return PlainTextResponse(self._sdl)
        body = await _read(request, self._atlas.limits)
        if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
            raise InputError("The request needs the header 'Content-Type: application/json'.")
        context = Context(self._atlas, own_loop=True)
        answering = asyncio.ensure_future(on_own_loop(lambda: self._answer(body, context, request.scope)))
        leaving = asyncio.ensure_future(request.receive())
        try:
            await asyncio.wait((answering, leaving), return_when=asyncio.FIRST_COMPLETED)
            if not answering.done():
                raise ClientDisconnect
            return answering.result()
        finally:
            context.abandoned.set()
            answering.cancel()
            leaving.cancel()

    async def _answer(self, body: bytes, context: Context, scope: Scope) -> Response:
        if not _is_operation(operation := _decode(body)):
            raise InputError(f"The request has the wrong shape. {_SHAPE}")
        result = await self._execute(operation, context)
        codes = {str(error.extensions["code"]) for error in result.errors or () if error.extensions}
        scope["summary"] = " ".join([*(result.data or ()), *sorted(codes)])
        text = json.dumps(process_result(result), separators=(",", ":"))
        return Response(text, media_type="application/json")

    async def _execute(self, operation: dict[str, Any], context: Context) -> strawberry.types.ExecutionResult:
        try:
            return await self._schema.execute(
                operation["query"],
                operation.get("variables"),
                context,
                operation_name=operation.get("operationName"),
                allowed_operation_types=[OperationType.QUERY],
            )
        except InvalidOperationTypeError:
            raise InputError("Only queries go by HTTP. Subscribe over a WebSocket at this address.") from None
        except (CannotGetOperationTypeError, MissingQueryError):
            raise InputError("The query has no operation, or none called as `operationName` says.") from None


async def _read(request: Request, limits: Limits) -> bytes:
    """The body. A little past the limit it is still drained, so that the sender gets to read the refusal."""
    body, size = bytearray(), 0
    async for chunk in request.stream():
        size += len(chunk)
        if size <= limits.request_bytes:
            body += chunk
        elif size > 10 * limits.request_bytes:
            break
    if size > limits.request_bytes:
        raise limits.refusal("request_bytes")
    return bytes(body)


def _decode(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except RecursionError:
        raise LimitError("The request's JSON is nested past the limit of the parser.") from None
    except ValueError as error:
        raise InputError(f"The request is not JSON: {error}. {_SHAPE}") from None


def _is_operation(data: object) -> bool:
    kinds: dict[str, Any] = {"query": str, "variables": dict | None, "operationName": str | None}
    return isinstance(data, dict) and all(isinstance(data.get(name), kind) for name, kind in kinds.items())


class _SocketContext(Context):
    """A WebSocket, with the credentials of its handshake and of its first message."""

    authorization: str | None = None
    connection_params: dict[str, Any] | None = None


class WebSocketEndpoint(GraphQL[Any, None]):
    """Speaks graphql-transport-ws. Browsers set no headers, so `connection_init` may bring the token."""

    def __init__(self, schema: strawberry.Schema, atlas: Atlas, access: Access) -> None:
        super().__init__(
            schema,
            subscription_protocols=[GRAPHQL_TRANSPORT_WS_PROTOCOL],
            connection_init_wait_timeout=timedelta(seconds=10),
            allowed_origins=access.origins,
        )
        self._atlas, self._access = atlas, access

    async def get_context(
        self, request: Request | WebSocket, response: Response | WebSocket
    ) -> _SocketContext:
        connection = _SocketContext(self._atlas)
        connection.authorization = request.headers.get("authorization")
        return connection

    async def on_ws_connect(self, context: _SocketContext) -> Any:
        params = {name.lower(): value for name, value in (context.connection_params or {}).items()}
        if not any(map(self._access.admits, (context.authorization, params.get("authorization")))):
            raise ConnectionRejectionError
        return strawberry.UNSET

    def decode_json(self, data: str | bytes) -> object:
        """A message, or else an empty one, on which Strawberry closes the socket with a reason."""
        try:
            message = _decode(data)
        except (InputError, LimitError):
            return {}
        if not isinstance(message, dict) or not isinstance(message.get("id", ""), str):
            return {}
        return message if message.get("type") != "subscribe" or _is_operation(message.get("payload")) else {}
