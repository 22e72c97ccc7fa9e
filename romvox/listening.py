"""The socket that a server listens on."""

import ipaddress
import socket

from romvox.errors import RomvoxError, check_range, warn

BACKLOG = 512


def listen(host: str, port: int) -> socket.socket:
    """Take the port before the slow start-up, so that the address is known and a failure is quick."""
    check_range("--port", port, 0, 65535)
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family, backlog=BACKLOG)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise RomvoxError(f"cannot listen on {host} port {port}: {cause}") from error
    # asyncio sends small writes without delay only on sockets that know their protocol.
    return socket.socket(family, kind, protocol, listener.detach())


def announced(listener: socket.socket) -> str:
    """Return the host and port to tell the user of, after a warning if other machines can reach them."""
    address, port = listener.getsockname()[:2]
    bound = ipaddress.ip_address(address)
    if not bound.is_loopback:
        warn("anyone who can reach this address may use the server: it asks for no password")
    return (
        f"{'localhost' if bound.is_unspecified else f'[{address}]' if bound.version == 6 else address}:{port}"
    )
