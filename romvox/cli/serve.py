"""`romvox serve`."""

import argparse
import ipaddress

from romvox.errors import check_range, import_extra, warn
from romvox.server.policy import Policy

DEFAULT_PORT = 5180


def configure(parser: argparse.ArgumentParser) -> None:
    usual = Policy()
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument(
        "--port",
        type=int,
        default=DEFAULT_PORT,
        metavar="P",
        help="0 takes a free one (default: %(default)s)",
    )
    for flag, kind, default, metavar, meaning in (
        ("--max-body", int, usual.max_body_bytes, "BYTES", "size of a request's body"),
        ("--max-seconds", float, usual.max_audio_s, "S", "seconds of speech in one answer"),
    ):
        summary = f"limit on the {meaning} (default: {default:g})"
        parser.add_argument(flag, type=kind, default=default, metavar=metavar, help=summary)
    for flag, metavar, meaning in (
        ("--allow-host", "NAME", "another name that clients reach the server by"),
        ("--allow-origin", "URL", "a site whose pages may call the server"),
        ("--lexicon", "FILE", "your own pronunciations"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=f"{meaning}; may repeat")


def run(args: argparse.Namespace) -> None:
    check_range("--port", args.port, 0, 65535)
    check_range("--max-body", args.max_body, 100, 1 << 28)
    check_range("--max-seconds", args.max_seconds, 1, 86_400)
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "server")
    from romvox.server.app import create_app, create_server, listen

    with listen(args.host, args.port) as listener:
        address, port = listener.getsockname()[:2]
        bound = ipaddress.ip_address(address)
        policy = Policy(
            max_body_bytes=args.max_body,
            max_audio_s=args.max_seconds,
            hosts=tuple(name.lower() for name in (args.host, address, *args.allow_host)),
            any_address=not bound.is_loopback,
            origins=tuple(origin.lower().rstrip("/") for origin in args.allow_origin),
        )
        server = create_server(create_app(policy, args.lexicon))
        if not bound.is_loopback:
            warn("anyone who can reach this address may use the server: it asks for no password")
        shown = "localhost" if bound.is_unspecified else f"[{address}]" if bound.version == 6 else address
        print(f"ROMVOX is at http://{shown}:{port}/ (Ctrl-C stops it)", flush=True)
        server.run([listener])
