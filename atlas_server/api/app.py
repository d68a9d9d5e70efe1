"""The web application: the API, the page and what an operator watches."""

import asyncio
import contextlib
import gc
import logging
import mimetypes
import threading
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import prometheus_client
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles

from atlas_server.api import metrics
from atlas_server.api.access import Access
from atlas_server.api.middleware import Gate, Recorder
from atlas_server.api.schema import build_schema
from atlas_server.api.transport import HttpEndpoint, WebSocketEndpoint
from atlas_server.atlas import Atlas
from atlas_server.operations.health import Problem
from linksynth.errors import AtlasError

log = logging.getLogger("mechatlas")

PAGE = Path(__file__).parents[1] / "web"
_QUERY_THREADS = 16


def create_app(atlas: Atlas, access: Access) -> Starlette:
    """The API, `/health`, `/metrics` and the page."""
    schema = build_schema()
    mimetypes.add_type("text/javascript", ".js")  # Windows may have registered another type.

    def health(request: Request) -> Response:
        state = atlas.health()
        if not access.admits(request.headers.get("authorization")):
            # A message may name the store's folder or address, which a stranger need not learn.
            state = state.model_copy(update={"problems": tuple(Problem(code=p.code) for p in state.problems)})
        return JSONResponse(state.to_json(), 200 if state.ok else 503)

    def measures(_: Request) -> Response:
        state = atlas.health()
        metrics.healthy.set(state.ok)
        metrics.workers.set(state.workers)
        metrics.jobs.labels("running").set(state.jobs_running)
        metrics.jobs.labels("waiting").set(state.jobs_waiting)
        text = prometheus_client.generate_latest(metrics.registry)
        return Response(text, media_type=prometheus_client.CONTENT_TYPE_LATEST)

    @contextlib.asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        threads = _QUERY_THREADS + atlas.limits.jobs_running + atlas.limits.jobs_waiting
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(threads, "query"))
        threading.Thread(target=_warm_up, args=(atlas,), daemon=True).start()
        with atlas:
            yield

    cors = Middleware(
        CORSMiddleware, allow_origins=access.origins, allow_methods=["POST"], allow_headers=["Authorization"]
    )
    return Starlette(
        routes=[
            Route("/graphql", HttpEndpoint(schema, atlas), methods=["GET", "POST"]),
            WebSocketRoute("/graphql", WebSocketEndpoint(schema, atlas, access)),
            Route("/health", health),
            Route("/metrics", measures),
            Mount("/", StaticFiles(directory=PAGE, html=True)),
        ],
        middleware=[Middleware(Recorder), cors, Middleware(Gate, access)],
        lifespan=lifespan,
    )


def _warm_up(atlas: Atlas) -> None:
    """A fault here is only logged: each request tries again, and `/health` reports it meanwhile."""
    try:
        atlas.warm_up(lambda progress: log.info("%s", progress.message))
        gc.freeze()  # Otherwise each full collection would search the imports, and hold up every request.
        log.info("Ready to size linkages.")
    except AtlasError as error:
        log.warning("%s", error)
