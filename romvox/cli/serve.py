"""`romvox serve`."""

import argparse
import ipaddress
from typing import Any

from romvox.cli.options import READING_OPTIONS, add_address_options, add_reading_options
from romvox.errors import check_range, import_extra
from romvox.listening import announced, listen
from romvox.server.policy import Policy

DEFAULT_PORT = 5180
OPENAI_SECONDS = 4 * 3600.0  # more than 4,096 characters of numbers take at the lowest speed


class _Noted(argparse.Action):
    """Stores a value, and notes that it was given."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        vars(namespace).update({self.dest: values, f"has_{self.dest}": True})


def configure(parser: argparse.ArgumentParser) -> None:
    usual = Policy()
    add_address_options(parser, DEFAULT_PORT)
    for flag, kind, default, metavar, meaning in (
        ("--max-body", int, usual.max_body_bytes, "BYTES", "size of a request's body"),
        ("--max-seconds", float, usual.max_audio_s, "S", "seconds of speech in one answer"),
    ):
        summary = f"limit on the {meaning} (default: {default:g})"
        parser.add_argument(flag, type=kind, default=default, metavar=metavar, help=summary, action=_Noted)
    for flag, metavar, meaning in (
        ("--allow-host", "NAME", "another name that clients reach the server by"),
        ("--allow-origin", "URL", "a site whose pages may call the server"),
        ("--lexicon", "FILE", "your own pronunciations"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=f"{meaning}; may repeat")
    defaults = parser.add_argument_group("for requests that do not say")
    defaults.add_argument(
        "--markup", choices=("text", "markdown", "html"), default="text", help="default: text"
    )
    add_reading_options(defaults)


def run(args: argparse.Namespace) -> None:
    check_range("--max-body", args.max_body, 100, 1 << 28)
    check_range("--max-seconds", args.max_seconds, 1, 86_400)
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "server")
    from romvox.server.app import create_app, create_server

    with listen(args.host, args.port) as listener:
        address = listener.getsockname()[0]
        bound = ipaddress.ip_address(address)
        policy = Policy(
            max_body_bytes=args.max_body,
            max_audio_s=args.max_seconds,
            hosts=tuple(name.lower() for name in (args.host, address, *args.allow_host)),
            any_address=not bound.is_loopback,
            origins=tuple(origin.lower().rstrip("/") for origin in args.allow_origin),
            max_openai_audio_s=None if "has_max_seconds" in args else OPENAI_SECONDS,
        )
        defaults = {name: getattr(args, name) for name in ("markup", *READING_OPTIONS)}
        server = create_server(create_app(policy, args.lexicon, defaults))
        print(f"ROMVOX is at http://{announced(listener)}/ (Ctrl-C stops it)", flush=True)
        server.run([listener])
