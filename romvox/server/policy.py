"""Whom the server answers, and how much it will do for one request."""

import ipaddress
import re
from dataclasses import dataclass

LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::[0-9]{1,5})?")


@dataclass(frozen=True, slots=True)
class Policy:
    max_body_bytes: int = 256 * 1024
    max_audio_s: float = 600.0
    hosts: tuple[str, ...] = ()  # names besides the loopback ones that a request may be addressed to
    any_address: bool = False  # accept any IP address as the Host: only names can be rebound by a page
    origins: tuple[str, ...] = ()  # other sites whose pages may call the server, or "*" for any
    # For a text that OpenAI's API would take, a limit of seconds in place of `max_audio_s`.
    max_openai_audio_s: float | None = None

    def allows_host(self, header: str) -> bool:
        match = _HOST.fullmatch(header.lower())
        if match is None:
            return False
        name = match[1] or match[2]
        return name in LOOPBACK_NAMES or name in self.hosts or (self.any_address and _is_address(name))

    def allows_origin(self, origin: str, host: str) -> bool:
        return (
            origin.lower() in (f"http://{host.lower()}", f"https://{host.lower()}", *self.origins)
            or "*" in self.origins
        )


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
