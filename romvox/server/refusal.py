"""How the server says no: a status and one line."""

import json

from starlette.responses import Response

OPENAI_PREFIX = "/v1/"
MAX_MESSAGE = 500  # characters, since a message may quote the request


def refusal(path: str, status: int, message: str) -> Response:
    """Return an error in the shape that the clients of `path` expect."""
    message = message[:MAX_MESSAGE]
    body: dict[str, object] = {"detail": message}
    if path.startswith(OPENAI_PREFIX):
        body = {"error": {"message": message, "type": "invalid_request_error", "param": None, "code": None}}
        status = 400 if status == 422 else status
    content = json.dumps(body, ensure_ascii=False).encode(errors="backslashreplace")
    return Response(content, status, media_type="application/json")
