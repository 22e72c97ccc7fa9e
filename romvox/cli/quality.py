"""The flags that shape a formant engine's voice."""

import argparse
import dataclasses

from romvox.formant.quality import PRESETS, RANGES, SOURCES, UPDATES, VoiceQuality

NUMBERS = {
    "formant_scale": ("--formant-scale", "K", "factor on every formant"),
    "open_quotient": ("--open-quotient", "PERCENT", "share of a cycle that the glottis is open"),
    "tilt_db": ("--tilt", "DB", "extra loss of voicing at 3 kHz"),
    "breathiness": ("--breathiness", "PERCENT", "breath noise and a laxer pulse"),
    "flutter": ("--flutter", "PERCENT", "slow drift of the pitch"),
}
SWITCHES = {
    "--whisper": "noise in place of voicing",
    "--tracheal": "add the windpipe's three pole-zero pairs",
    "--open-phase": "raise and damp F1 while the glottis is open",
    "--breathy-onset": "start a vowel breathily after /h/",
}


def add_quality_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("voice quality (formant engines)")
    group.add_argument("--preset", choices=PRESETS, help="what the other flags start from (default: male)")
    group.add_argument("--source", choices=SOURCES, help="shape of the glottal pulse")
    for name, (flag, unit, meaning) in NUMBERS.items():
        low, high = RANGES[name]
        group.add_argument(flag, dest=name, type=float, metavar=unit, help=f"{meaning}, {low} to {high}")
    for flag, meaning in SWITCHES.items():
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=meaning)
    group.add_argument("--updates", choices=UPDATES, help="move formants once a cycle, or every 5 ms")


def quality_from(args: argparse.Namespace, usual: VoiceQuality = PRESETS["male"]) -> VoiceQuality:
    """Return the chosen preset with the other flags laid over it: `usual` if none was given."""
    given = {field.name: getattr(args, field.name, None) for field in dataclasses.fields(VoiceQuality)}
    changes = {name: value for name, value in given.items() if value is not None}
    return dataclasses.replace(PRESETS[args.preset] if args.preset else usual, **changes)
