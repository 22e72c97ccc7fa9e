"""`romvox speechd`."""

import argparse
import sys

from romvox.speechd.config import install, read_config


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    actions.add_parser("install", help="add ROMVOX to this user's Speech Dispatcher")
    module = actions.add_parser("module", help="be the output module; Speech Dispatcher runs this")
    module.add_argument("config", nargs="?", metavar="FILE", help="its configuration")


def run(args: argparse.Namespace) -> None:
    if args.action == "install":
        launcher, config = install()
        print(f"Module:        {launcher}\nConfiguration: {config}")
        print('Restart Speech Dispatcher, then try: spd-say -o romvox -l ro "Bună ziua!"')
        return
    from romvox.speechd.protocol import Module
    from romvox.speechd.speaker import MessageSpeaker

    Module(sys.stdin.fileno(), sys.stdout.buffer, lambda: MessageSpeaker(read_config(args.config))).run()
