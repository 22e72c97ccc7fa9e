"""A command with several modes says which flags each one uses, and the user is warned of the rest."""

import argparse
from collections.abc import Collection

from romvox.errors import warn


def remember_flags(parser: argparse.ArgumentParser) -> None:
    """Store a finished parser's flags in its results, for `warn_of_unused_flags`."""
    parser.set_defaults(flags=[action for action in parser._actions if action.default != argparse.SUPPRESS])


def warn_of_unused_flags(args: argparse.Namespace, used: Collection[str], when: str) -> None:
    """Warn of each flag that was given, unless its name in `args` is among those `used`.

    `when` ends the sentence, as in "with --figures". So a new flag warns in every mode until one claims it.
    """
    for flag in args.flags:
        if flag.dest not in used and getattr(args, flag.dest) not in (flag.default, []):
            warn(f"{max(flag.option_strings, key=len, default=flag.metavar)} has no effect {when}")
