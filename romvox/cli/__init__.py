"""The `romvox` command.

A subcommand is a module with `configure(parser)` and `run(args) -> int | None`. It is imported only
when it is called, which keeps start-up short and the builder out of the run time.
"""

import argparse
import atexit
import gc
import importlib
import io
import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from romvox.errors import RomvoxError, RomvoxWarning
from romvox_inventory.version import VERSION

COMMANDS = {
    "say": ("romvox.cli.say", "speak text, a file or standard input"),
    "text": ("romvox.cli.text", "show a stage of the front end"),
    "batch": ("romvox.cli.batch", "speak many texts into a folder"),
    "book": ("romvox.cli.book", "turn a book into an audiobook with chapters"),
    "klatt": ("romvox.cli.klatt", "export, explain or render formant frames"),
    "serve": ("romvox.cli.serve", "serve the inspector page and the HTTP API"),
    "wyoming": ("romvox.cli.wyoming", "speak for Home Assistant"),
    "speechd": ("romvox.cli.speechd", "speak for screen readers, through Speech Dispatcher"),
    "voices": ("romvox.cli.voices", "list the installed voices"),
    "prompts": ("romvox_builder.cli.prompts", "write a script to record"),
    "record": ("romvox_builder.cli.record", "record a voice in the browser, and build it"),
    "build": ("romvox_builder.cli.build", "build a voice from recordings"),
    "inspect": ("romvox_builder.cli.inspect", "report on a voice"),
    "shift": ("romvox_builder.cli.shift", "change a recording's pitch and length"),
    "analyse": ("romvox_builder.cli.analyse", "show a recording's closures, pitch and responses"),
    "formants": ("romvox_builder.cli.formants", "measure formant targets, or learn fuzzy rules"),
    "durations": ("romvox_builder.cli.durations", "tabulate durations by context, and propose rules"),
    "features": (
        "romvox_builder.cli.features",
        "fit a mapping for the features engine, or speak trajectories",
    ),
    "invert": ("romvox_builder.cli.invert", "recover feature trajectories from a recording"),
    "compare": ("romvox_builder.cli.compare", "compare engines on text or recordings"),
}
INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
YOUNG_OBJECTS = 50_000  # between collections; speech makes many small objects and hardly a cycle
# Flags that begin as an older one does. The older one keeps its short forms: --j is still --jobs.
_YIELDING = {"--html", "--jitca", "--paragraph-pause", "--speaker", "--transcribe"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {one_line(message)} (see {self.prog} --help)\n")

    def _get_option_tuples(self, option_string: str) -> list[Any]:
        matches = super()._get_option_tuples(option_string)
        return [match for match in matches if match[1] not in _YIELDING] or matches


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from romvox.compiled import UNCOMPILED, missing_extensions

        print(f"romvox {VERSION}")
        if missing_extensions():
            tell(f"warning: {UNCOMPILED}")
        parser.exit()


def one_line(message: object) -> str:
    """Keep a user's file names and text from breaking the line or driving the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(message))


def tell(message: object) -> None:
    """Print one line on standard error."""
    if sys.stderr is not None:  # or it would go to standard output, among the audio
        print(f"romvox: {one_line(message)}", file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    """Write UTF-8 whatever the locale, since phones are IPA, and let no line drive the terminal."""
    sys.stdout.buffer.write("".join(f"{one_line(line)}\n" for line in lines).encode())
    sys.stdout.flush()


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="romvox", description="Speak Romanian, and build the voices that do.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the release number and exit")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    called = argv[0] if argv and argv[0] in COMMANDS else None
    # The others are needed only to list them, and making them all would add 3 ms to a start.
    for name in [called] if called else COMMANDS:
        module_name, summary = COMMANDS[name]
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if called:
            module = importlib.import_module(module_name)
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(argv)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand and return its exit status."""
    # Work is shared out by process; threads inside numpy would only slow start-up and compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(YOUNG_OBJECTS)
    if argv is None:  # the process is ours, and its end need not search all of numpy for cycles
        atexit.register(gc.freeze)
        if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows a pipe's own encoding lacks ș and the IPA
            sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", RomvoxWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        try:
            args = _parse(sys.argv[1:] if argv is None else argv)
            status = args.run(args) or 0
            if sys.stdout is not None:
                sys.stdout.flush()
            return status
        except BrokenPipeError:
            # Python flushes standard output again on leaving, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED
        except KeyboardInterrupt:
            return INTERRUPTED
        except RomvoxError as error:
            tell(error)
        except MemoryError:
            tell("out of memory: close other programs, or give it less at a time")
        except OSError as error:
            tell(f"{error.filename}: {error.strerror}" if error.filename else error)
        return 1
