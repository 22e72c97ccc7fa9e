"""`romvox shift`: change a recording's pitch and length."""

import argparse

import numpy as np

from romvox.diphone.techniques import TECHNIQUES
from romvox.errors import RomvoxError, warn
from romvox.io.audio.formats import choose_format
from romvox.io.audio.read import read_audio
from romvox.io.audio.write import write_audio
from romvox.io.praat import read_pitch_tier
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, HARD_CUT
from romvox_builder.shift import DURATION_RANGE, PITCH_RANGE, check_request, shift

HIGHEST_PEAK = 0.99
NOTABLE_DB = 0.5  # a smaller change of level is not worth a warning


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a recording of one speaker")
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="an audio file, or - for WAV on standard output"
    )
    pitch = parser.add_mutually_exclusive_group()
    pitch.add_argument(
        "--pitch",
        type=float,
        default=1.0,
        metavar="K",
        help="a factor from {:g} to {:g}".format(*PITCH_RANGE),
    )
    pitch.add_argument("--pitch-tier", metavar="FILE", help="a Praat PitchTier, on the recording's timeline")
    parser.add_argument(
        "--duration",
        type=float,
        default=1.0,
        metavar="D",
        help="a factor from {:g} to {:g}".format(*DURATION_RANGE),
    )
    parser.add_argument(
        "--engine", choices=TECHNIQUES, default="romvox", help="the technique (default: romvox)"
    )
    parser.add_argument("--hard-cut", action="store_true", help="decompose as the paper does")


def run(args: argparse.Namespace) -> None:
    pitch = args.pitch if args.pitch_tier is None else read_pitch_tier(args.pitch_tier)
    check_request(pitch, args.duration, args.engine)
    if args.hard_cut and args.engine != "romvox":
        raise RomvoxError("--hard-cut applies only to the romvox engine")
    choose_format(args.output)  # refuse a bad name before the work
    samples, sample_rate = read_audio(args.input)
    settings = HARD_CUT if args.hard_cut else DEFAULT_SETTINGS
    output = shift(
        samples, sample_rate, pitch=pitch, duration=args.duration, engine=args.engine, settings=settings
    )
    excess = float(np.abs(output).max(initial=0)) / HIGHEST_PEAK
    if excess > 1:
        output /= excess
        if (excess_db := 20 * np.log10(excess)) >= NOTABLE_DB:
            warn(f"{args.output}: made {excess_db:.1f} dB quieter, so that it does not clip")
    write_audio(args.output, output, sample_rate)
