"""The values of SSML's attributes: times, labels, and changes of rate, pitch and volume."""

import re
from collections.abc import Mapping
from dataclasses import replace

from romvox.errors import Report, RomvoxError
from romvox.text.word import LONGEST_PAUSE_S, Style

# What the labels of break, emphasis and prosody stand for.
BREAKS_S = {"none": 0.0, "x-weak": 0.08, "weak": 0.15, "medium": 0.3, "strong": 0.55, "x-strong": 0.9}
EMPHASES = {"reduced": -1.0, "none": 0.0, "moderate": 1.0, "strong": 2.0}
RATES = {"x-slow": 0.55, "slow": 0.75, "medium": 1.0, "fast": 1.35, "x-fast": 1.8, "default": 1.0}
PITCHES = {"x-low": 0.7, "low": 0.85, "medium": 1.0, "high": 1.18, "x-high": 1.4, "default": 1.0}
VOLUMES = {"silent": 0, "x-soft": 0.25, "soft": 0.5, "medium": 1, "loud": 1.4, "x-loud": 2, "default": 1}
# SSML has a synthesiser do its best with a value beyond its reach.
RATE_RANGE, PITCH_RANGE, VOLUME_RANGE = (0.25, 4.0), (0.4, 2.5), (0.0, 4.0)
LARGEST_STEP = 200.0  # semitones or decibels, far past those ranges
_QUANTITY = re.compile(r"([+-]?)([0-9]{1,9}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}) ?(%|st|hz|db|ms|s|)")


def break_s(attributes: Mapping[str, str]) -> float:
    """Return the seconds of a break element."""
    if "time" not in attributes:
        return label("strength", attributes.get("strength", "medium"), BREAKS_S)
    sign, amount, unit = _quantity(attributes["time"])
    if sign == "-" or not (unit in ("s", "ms") or (unit, amount) == ("", 0)):
        raise _refusal("time", attributes["time"], "a time such as 500ms or 1.5s")
    seconds = amount / 1000 if unit == "ms" else amount
    if seconds > LONGEST_PAUSE_S:
        raise RomvoxError(f"a break lasts at most {LONGEST_PAUSE_S:g} s, not {seconds:g} s")
    return seconds


def with_prosody(style: Style, attributes: Mapping[str, str], f0_hz: float, report: Report) -> Style:
    """Apply a prosody element. A label replaces the enclosing value; a number is relative to it."""
    rate, pitch, volume = style.rate, style.pitch, style.volume

    def within(name: str, factor: float, limits: tuple[float, float]) -> float:
        if not limits[0] <= factor <= limits[1]:
            given, used = attributes[name][:20], _clipped(factor, limits)
            report(f"{name}={given!r} is out of reach: using {used:g} times the usual")
        return _clipped(factor, limits)

    if "rate" in attributes:
        rate = within("rate", _rate(attributes["rate"], rate), RATE_RANGE)
    if "pitch" in attributes:
        pitch = within("pitch", _pitch(attributes["pitch"], pitch, f0_hz), PITCH_RANGE)
    if "volume" in attributes:
        volume = within("volume", _volume(attributes["volume"], volume), VOLUME_RANGE)
    return replace(style, rate=rate, pitch=pitch, volume=volume)


def _rate(value: str, current: float) -> float:
    sign, amount, unit = _quantity(value)
    if unit == "%":  # Azure writes 0% for no change, and nobody can mean a standstill
        return current * _percentage(sign, amount) if amount else current
    if unit == "" and not sign:
        return current * amount
    return label("rate", value, RATES, "80%, +20%, 1.2, ")


def _pitch(value: str, current: float, f0_hz: float) -> float:
    sign, amount, unit = _quantity(value)
    if unit == "%":
        return current * _percentage(sign, amount) if amount else current
    if unit == "st":
        return current * 2 ** (_clipped(amount, (-LARGEST_STEP, LARGEST_STEP)) / 12)
    if unit == "hz":
        return (current if sign else 0) + amount / f0_hz
    return label("pitch", value, PITCHES, "+10%, -2st, 180Hz, ")


def _volume(value: str, current: float) -> float:
    sign, amount, unit = _quantity(value)
    if unit == "%":
        return current * _percentage(sign, amount)
    if unit == "db":
        return current * 10 ** (_clipped(amount, (-LARGEST_STEP, LARGEST_STEP)) / 20)
    if unit == "":  # SSML 1.0's scale, on which 100 is the default
        return (current if sign else 0) + amount / 100
    return label("volume", value, VOLUMES, "-6dB, 50%, ")


def _quantity(value: str) -> tuple[str, float, str | None]:
    """Return a number's written sign, its signed value and its unit; the unit is None if it is no number."""
    match = _QUANTITY.fullmatch(value.strip().lower())
    return (match[1], float(match[1] + match[2]), match[3]) if match else ("", 0.0, None)


def _percentage(sign: str, amount: float) -> float:
    return (1 if sign else 0) + amount / 100


def _clipped(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


def label(attribute: str, value: str, labels: Mapping[str, float], examples: str = "") -> float:
    """Return what one of `labels` stands for. A refusal lists them, after `examples` of other values."""
    try:
        return float(labels[value.strip().lower()])
    except KeyError:
        raise _refusal(attribute, value, examples + ", ".join(labels)) from None


def _refusal(attribute: str, value: str, advice: str) -> RomvoxError:
    return RomvoxError(f"cannot use {attribute}={value[:40]!r}: try {advice}")
