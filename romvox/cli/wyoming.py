"""`romvox wyoming`."""

import argparse
import asyncio

from romvox.cli.options import add_address_options, add_speech_options, synthesizer_from
from romvox.errors import import_extra
from romvox.listening import announced, listen

DEFAULT_PORT = 10200  # where Home Assistant's users expect a voice


def configure(parser: argparse.ArgumentParser) -> None:
    add_address_options(parser, DEFAULT_PORT)
    parser.add_argument(
        "--markup",
        choices=("text", "markdown", "html"),
        default="text",
        help="what clients send (default: text)",
    )
    add_speech_options(parser)


def run(args: argparse.Namespace) -> None:
    import_extra("wyoming", "wyoming")
    from romvox.wyoming.server import Voices, serve

    with listen(args.host, args.port) as listener:
        voices = Voices(synthesizer_from(args), args.markup, args.paragraph_pause)
        print(f"ROMVOX is at tcp://{announced(listener)} (Ctrl-C stops it)", flush=True)
        asyncio.run(serve(voices, listener))
