"""Checks on every request before any route sees it, and how the server says no."""

import json

import anyio
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from romvox.errors import RomvoxError
from romvox.io import textfile
from romvox.server.policy import Policy

BODY_TIMEOUT_S = 30
OPENAI_PREFIX = "/v1/"
MAX_MESSAGE = 500  # characters, since a message may quote the request
SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def refusal(path: str, status: int, message: str) -> Response:
    """Return an error in the shape that the clients of `path` expect."""
    message = message[:MAX_MESSAGE]
    body: dict[str, object] = {"detail": message}
    if path.startswith(OPENAI_PREFIX):
        body = {"error": {"message": message, "type": "invalid_request_error", "param": None, "code": None}}
        status = 400 if status == 422 else status
    content = json.dumps(body, ensure_ascii=False).encode(errors="backslashreplace")
    return Response(content, status, media_type="application/json")


class Guard:
    """Refuses foreign hosts and origins and large bodies, and hands the routes any body as UTF-8 JSON.

    Since the origin is checked, the content type need not be, and `curl -d` works as it is.
    """

    def __init__(self, app: ASGIApp, policy: Policy) -> None:
        self._app, self._policy = app, policy

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(SAFETY_HEADERS)
            await send(message)

        request = Request(scope, receive)
        try:
            self._check_caller(request.headers)
            unread = [{"type": "http.request", "body": await self._body(request)}]
        except HTTPException as error:
            await refusal(scope["path"], error.status_code, error.detail)(scope, receive, send_safely)
            return
        except ClientDisconnect:
            return

        async def receive_again() -> Message:
            return unread.pop() if unread else await receive()

        MutableHeaders(scope=scope)["Content-Type"] = "application/json"
        await self._app(scope, receive_again, send_safely)

    def _check_caller(self, headers: Headers) -> None:
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._policy.allows_host(host):
            raise HTTPException(403, f"the Host {host!r} is not this server's; see --allow-host")
        if origin is not None and not self._policy.allows_origin(origin, host):
            raise HTTPException(403, f"pages from the Origin {origin!r} are not served; see --allow-origin")

    async def _body(self, request: Request) -> bytes:
        limit = self._policy.max_body_bytes
        too_large = HTTPException(413, f"the body is over the limit of {limit} bytes; send the text in parts")
        if int(request.headers.get("content-length", 0)) > limit:
            raise too_large
        body = bytearray()
        with anyio.move_on_after(BODY_TIMEOUT_S) as waiting:
            async for piece in request.stream():
                body += piece
                if len(body) > limit:
                    raise too_large
        if waiting.cancelled_caught:
            raise HTTPException(408, f"the body did not arrive within {BODY_TIMEOUT_S} s")
        try:
            return textfile.decode(bytes(body), "the body").encode()
        except RomvoxError as error:
            raise HTTPException(400, "the body is not text; send JSON in UTF-8") from error
