"""The flags that every command which speaks has in common."""

import argparse

from romvox.engines import ENGINES
from romvox.formant import quality
from romvox.prosody.planner import INTONATIONS
from romvox.settings import CUES, MARKUPS, RANGES, Settings, choose_quality
from romvox.synthesizer import Synthesizer

READING_OPTIONS = ("sentence_pause", "paragraph_pause", "skip_code", "emoji")
_QUALITY_NUMBERS = {
    "formant_scale": ("--formant-scale", "K", "factor on every formant"),
    "open_quotient": ("--open-quotient", "PERCENT", "share of a cycle that the glottis is open"),
    "speed_quotient": ("--speed-quotient", "PERCENT", "rise of the lf pulse over its fall"),
    "tilt_db": ("--tilt", "DB", "extra loss of voicing at 3 kHz"),
    "breathiness": ("--breathiness", "PERCENT", "breath noise and a laxer pulse"),
    "flutter": ("--flutter", "PERCENT", "slow drift of the pitch"),
    "diplophonia": ("--diplophonia", "PERCENT", "delay and weaken every other pulse"),
}
_QUALITY_SWITCHES = {
    "--whisper": "noise in place of voicing",
    "--tracheal": "add the windpipe's three pole-zero pairs",
    "--open-phase": "raise and damp F1 while the glottis is open",
    "--breathy-onset": "start a vowel breathily after /h/",
    "--jitca": "the vowels and the rules for /l/ of Jitcă et al. (Romanian, klatt)",
}


def add_speech_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each argument of `Synthesizer`."""
    group = parser.add_argument_group("speech")
    group.add_argument(
        "--voice",
        metavar="NAME|FILE",
        help="an installed voice, recordings (.h5) or a fitted mapping (.json)",
    )
    group.add_argument(
        "--engine", choices=ENGINES, help="default: the voice's own, or klatt if the language has no voice"
    )
    group.add_argument("--lang", metavar="CODE", help="language of the text (default: the voice's)")
    for name, metavar, meaning in (("rate", "R", "speed"), ("pitch", "K", "pitch"), ("volume", "V", "level")):
        low, high = RANGES[name]
        summary = f"factor on the {meaning}, {low:g} to {high:g}"
        group.add_argument(f"--{name}", type=number, default=1.0, metavar=metavar, help=summary)
    group.add_argument("--intonation", choices=INTONATIONS, default="natural", help="default: natural")
    group.add_argument("--sample-rate", type=int, metavar="HZ", help="default: the voice's own")
    group.add_argument(
        "--lexicon", action="append", default=[], metavar="FILE", help="your own pronunciations; may repeat"
    )
    add_reading_options(group)
    group.add_argument(
        "--precision",
        type=number,
        default=1.0,
        metavar="P",
        help="how fully the features engine articulates, 0 to 1",
    )
    _add_quality_options(parser)


def add_reading_options(parser: argparse._ActionsContainer) -> None:
    """Add the flags of `READING_OPTIONS`."""
    for part in ("sentence", "paragraph"):
        parser.add_argument(
            f"--{part}-pause", type=number, metavar="S", help=f"seconds of silence after a {part}"
        )
    parser.add_argument("--skip-code", action="store_true", help="leave out a document's blocks of code")
    parser.add_argument("--emoji", action="store_true", help="say the names of emoji")


def add_address_options(parser: argparse.ArgumentParser, port: int) -> None:
    """Add the flags that say where a server listens."""
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument(
        "--port", type=int, default=port, metavar="P", help="0 takes a free one (default: %(default)s)"
    )


def add_cues_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cues",
        choices=CUES,
        default="words",
        help="what a subtitle holds: a spoken word, or a sentence as written",
    )


def _add_quality_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("voice quality (formant engines)")
    group.add_argument(
        "--preset", choices=quality.PRESETS, help="what the other flags start from (default: the voice)"
    )
    group.add_argument("--source", choices=quality.SOURCES, help="shape of the glottal pulse")
    for name, (flag, unit, meaning) in _QUALITY_NUMBERS.items():
        low, high = quality.RANGES[name]
        group.add_argument(flag, dest=name, type=number, metavar=unit, help=f"{meaning}, {low} to {high}")
    for flag, meaning in _QUALITY_SWITCHES.items():
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
    group.add_argument("--updates", choices=quality.UPDATES, help="move formants once a cycle, or every 5 ms")


def add_markup_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read the input. They set `markup` and `encoding`."""
    group = parser.add_mutually_exclusive_group()
    kinds = {"ssml": "SSML", "pho": "phones, in MBROLA's format", "markdown": "Markdown", "html": "HTML"}
    for markup, kind in kinds.items():
        group.add_argument(
            f"--{markup}", dest="markup", action="store_const", const=markup, help=f"the text is {kind}"
        )
    group.add_argument("--markup", choices=MARKUPS, help="any of those (default: by the file's extension)")
    parser.add_argument("--encoding", metavar="NAME", help="of the input (default: detected)")


def number(text: str) -> float:
    """Read a number with a decimal point or a decimal comma."""
    return float(text.replace(",", "."))


def settings_from(args: argparse.Namespace) -> Settings:
    """Return what the flags of `add_speech_options` ask for."""
    given = {name: getattr(args, name, None) for name in quality.VoiceQuality.__slots__}
    changes = {name: value for name, value in given.items() if value is not None}
    named_alike = {
        name: getattr(args, name) for name in Settings.__slots__ if name not in ("lexicons", "quality")
    }
    return Settings(**named_alike, lexicons=args.lexicon, quality=choose_quality(args.preset, changes))


def synthesizer_from(args: argparse.Namespace) -> Synthesizer:
    """Return the synthesiser that the flags of `add_speech_options` ask for."""
    return Synthesizer(**settings_from(args).arguments())
