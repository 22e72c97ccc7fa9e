"""`romvox shift`: change a recording's pitch and length."""

import argparse
import re
import tempfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from romvox.cli.options import number
from romvox.diphone.techniques import TECHNIQUES
from romvox.errors import RomvoxError, warn
from romvox.io.audio.formats import choose_format
from romvox.io.audio.read import BLOCK_FRAMES, Block, open_audio
from romvox.io.audio.write import write_recording
from romvox.io.praat import read_pitch_tier
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, HARD_CUT
from romvox_builder.shift import DURATION_RANGE, PITCH_RANGE, check_request, shift_stream

HIGHEST_PEAK = 0.99
NOTABLE_DB = 0.5  # a smaller change of level is not worth a warning
LEAST_VOICED_SHARE = 0.03  # of a recording that has a pitch to change


def factor(text: str) -> float:
    """Read a factor, or semitones such as -3st."""
    semitones = text.lower().endswith("st")
    return 2 ** min(number(text[:-2]) / 12, 100) if semitones else number(text)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a recording of one speaker; - is standard input")
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="an audio file, or - for WAV on standard output"
    )
    parser._negative_number_matcher = re.compile(r"-[.,]?\d")  # or argparse takes -3st for a flag
    pitch = parser.add_mutually_exclusive_group()
    pitch.add_argument(
        "--pitch",
        type=factor,
        default=1.0,
        metavar="K",
        help="a factor from {:g} to {:g}, or semitones, as in --pitch -3st".format(*PITCH_RANGE),
    )
    pitch.add_argument("--pitch-tier", metavar="FILE", help="a Praat PitchTier, on the recording's timeline")
    parser.add_argument(
        "--duration",
        type=number,
        default=1.0,
        metavar="D",
        help="a factor from {:g} to {:g}".format(*DURATION_RANGE),
    )
    parser.add_argument(
        "--engine", choices=TECHNIQUES, default="romvox", help="the technique (default: romvox)"
    )
    parser.add_argument("--hard-cut", action="store_true", help="decompose as the paper does")
    parser.add_argument(
        "--keep-format", action="store_true", help="keep the channels and the depth (default: mono, 16 bits)"
    )


def run(args: argparse.Namespace) -> None:
    pitch = args.pitch if args.pitch_tier is None else read_pitch_tier(args.pitch_tier)
    check_request(pitch, args.duration, args.engine)
    if args.hard_cut and args.engine != "romvox":
        raise RomvoxError("--hard-cut applies only to the romvox engine")
    audio_format = choose_format(args.output)  # refuse a bad name before the work
    if args.keep_format and not (audio_format.header or audio_format.codec):
        raise RomvoxError(f"{args.output}: --keep-format needs a format with a header, such as WAV or FLAC")
    settings = HARD_CUT if args.hard_cut else DEFAULT_SETTINGS
    # The level that keeps the peak from clipping is known only at the end.
    with open_audio(args.input) as audio, tempfile.TemporaryFile() as unscaled:
        peak = voiced_s = length_s = 0.0
        for piece in shift_stream(audio, pitch, args.duration, args.engine, settings, args.keep_format):
            peak = max(peak, float(np.abs(piece.channels).max(initial=0)))
            voiced_s, length_s = voiced_s + piece.voiced_s, length_s + piece.source_s
            unscaled.write(piece.channels.tobytes())
        if pitch != 1 and voiced_s <= LEAST_VOICED_SHARE * length_s:
            warn(f"{args.input}: it is whispered or has no voice, so there is no pitch to change")
        excess = max(peak / HIGHEST_PEAK, 1)
        if (excess_db := 20 * np.log10(excess)) >= NOTABLE_DB:
            warn(f"{args.output}: made {excess_db:.1f} dB quieter, so that it does not clip")
        channels, subtype = (audio.channels, audio.subtype) if args.keep_format else (1, "")
        write_recording(
            args.output, _scaled(unscaled, channels, excess), audio.sample_rate, channels, subtype
        )


def _scaled(file: IO[bytes], channels: int, divisor: float) -> Iterator[Block]:
    file.seek(0)
    while data := file.read(4 * channels * BLOCK_FRAMES):
        yield np.frombuffer(data, np.float32).reshape(-1, channels) / np.float32(divisor)
