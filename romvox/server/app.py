"""Put the routes, the guard and the page together, and serve them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import uvicorn
from fastapi import APIRouter, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect

from romvox.errors import RomvoxError
from romvox.listening import listen
from romvox.server import inspector, openai, routes
from romvox.server.guard import Guard, refusal
from romvox.server.policy import Policy
from romvox.server.service import Service
from romvox_inventory.version import VERSION

__all__ = ["create_app", "create_server", "guarded_app", "listen"]

MAX_CONNECTIONS = 512  # more get 503, which bounds the memory
SHUTDOWN_GRACE_S = 2
CLIENT_LEFT = 499  # nobody receives it


def create_app(
    policy: Policy, lexicons: Iterable[str | os.PathLike[str]] = (), defaults: Mapping[str, Any] | None = None
) -> FastAPI:
    """Return the service, with the default voice loaded.

    `lexicons` apply to every request, and `defaults` fill the fields of `Speech` that one leaves out.
    """
    app = guarded_app(policy, [module.router for module in (routes, openai, inspector)])
    app.state.service = Service(policy, lexicons, defaults or {})
    return app


def guarded_app(policy: Policy, routers: Iterable[APIRouter], **options: Any) -> FastAPI:
    """Return an application that answers only whom `policy` allows, and words its refusals."""
    # FastAPI's pages of documentation load their scripts from the internet, so only the schema is served.
    app = FastAPI(title="ROMVOX", version=VERSION, docs_url=None, redoc_url=None, **options)
    for router in routers:
        app.include_router(router)
    for kind in (HTTPException, RomvoxError, RequestValidationError, ValidationError, ClientDisconnect):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(Guard, policy=policy)
    if policy.origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=policy.origins,
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
            expose_headers=["*"],
        )
    return app


async def _refuse(request: Request, error: Exception) -> Response:
    status, message = 422, str(error)
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, RequestValidationError | ValidationError):
        message = "; ".join(map(_describe, error.errors()[:3]))
    elif isinstance(error, ClientDisconnect):
        status = CLIENT_LEFT
    response = refusal(request.scope["path"], status, message)
    response.headers.update(getattr(error, "headers", None) or {})
    return response


def _describe(problem: Mapping[str, Any]) -> str:
    field = ".".join(str(part) for part in problem["loc"] if part != "body")
    cause = problem.get("ctx", {}).get("error")
    if problem["type"] == "json_invalid":
        return f"the body is not JSON: {cause} at character {field}"
    if not field:
        return str(cause or 'the body must be a JSON object, such as {"text": "Bună ziua!"}')
    return f"{field}: {problem['msg']}"


def create_server(app: FastAPI) -> uvicorn.Server:
    """Return a server for `app`. Its `run` takes a list of sockets from `listen`."""
    config = uvicorn.Config(
        app,
        log_level="warning",
        lifespan="off",
        ws="none",
        limit_concurrency=MAX_CONNECTIONS,
        timeout_graceful_shutdown=SHUTDOWN_GRACE_S,
    )
    return uvicorn.Server(config)
