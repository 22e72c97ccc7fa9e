"""The flags that every command which speaks has in common."""

import argparse
from typing import TYPE_CHECKING

from romvox.cli.quality import add_quality_options, quality_from
from romvox.engines import ENGINES, default_engine
from romvox.formant.quality import VoiceQuality
from romvox.prosody.planner import INTONATIONS
from romvox.settings import RANGES, Settings

if TYPE_CHECKING:
    from romvox.synthesizer import Synthesizer


def add_speech_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each argument of `Synthesizer`."""
    group = parser.add_argument_group("speech")
    group.add_argument(
        "--voice",
        metavar="NAME|FILE.h5",
        help="an installed voice, a voice file, or a mapping for the features engine",
    )
    group.add_argument("--engine", choices=ENGINES, help="default: romvox for Romanian, otherwise klatt")
    group.add_argument("--lang", metavar="CODE", help="language of the text (default: the voice's, or ro)")
    for name, metavar, meaning in (("rate", "R", "speed"), ("pitch", "K", "pitch"), ("volume", "V", "level")):
        low, high = RANGES[name]
        summary = f"factor on the {meaning}, {low:g} to {high:g}"
        group.add_argument(f"--{name}", type=number, default=1.0, metavar=metavar, help=summary)
    group.add_argument("--intonation", choices=INTONATIONS, default="natural", help="default: natural")
    group.add_argument("--sample-rate", type=int, metavar="HZ", help="default: the voice's own")
    group.add_argument(
        "--lexicon", action="append", default=[], metavar="FILE", help="your own pronunciations; may repeat"
    )
    group.add_argument(
        "--precision",
        type=number,
        default=1.0,
        metavar="P",
        help="how fully the features engine articulates, 0 to 1",
    )
    add_quality_options(parser)


def add_markup_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read the input. They set `markup` and `encoding`."""
    group = parser.add_mutually_exclusive_group()
    for markup, summary in (("ssml", "the text is SSML"), ("pho", "the text is phones, in MBROLA's format")):
        group.add_argument(f"--{markup}", dest="markup", action="store_const", const=markup, help=summary)
    parser.add_argument("--encoding", metavar="NAME", help="of the input (default: detected)")


def number(text: str) -> float:
    """Read a number with a decimal point or a decimal comma."""
    return float(text.replace(",", "."))


def settings_from(args: argparse.Namespace) -> Settings:
    usual = VoiceQuality()
    if (args.engine or default_engine(args.voice, args.lang)) == "features":
        from romvox.formant.features.mapping import load_mapping

        usual = load_mapping(args.voice).quality
    quality = quality_from(args, usual)
    return Settings(
        voice=args.voice,
        engine=args.engine,
        lang=args.lang,
        rate=args.rate,
        pitch=args.pitch,
        volume=args.volume,
        intonation=args.intonation,
        sample_rate=args.sample_rate,
        lexicons=args.lexicon,
        quality=None if quality == usual and not args.preset else quality,
        precision=args.precision,
    )


def synthesizer_from(args: argparse.Namespace) -> "Synthesizer":
    from romvox.synthesizer import Synthesizer

    return Synthesizer(**settings_from(args).arguments())
