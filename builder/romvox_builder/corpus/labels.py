"""Phone labels from TextGrid, Festival, HTK and Audacity files."""

import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from romvox.errors import RomvoxError
from romvox.io.praat import Interval, read_textgrid
from romvox.phones import PAUSE
from romvox_builder.corpus.lists import Cut

PAUSE_LABELS = frozenset(
    {"", "#", "h#", "pau", "pause", "sil", "ssil", "silence", "sp", "<sil>", "<eps>", "<p:>"}
)
PHONE_TIER = re.compile(r"phon|segment|^mau$|fonem", re.IGNORECASE)
WORD_TIER = re.compile(r"word|^ort|cuv[iâ]nt", re.IGNORECASE)
TIMED_LINE = re.compile(r"\s*(\d[\d.,]*(?:e[-+]?\d+)?)\s+(\d[\d.,]*(?:e[-+]?\d+)?)(?:\s+(\S+).*)?\s*")
FULL_CONTEXT = re.compile(r"[^-+^]+\^[^-+]+-([^-+]+)\+")  # HTS names a phone with its neighbours
HTK_UNIT_S = 1e-7
SLACK_S = 0.002  # the rounding of times that people and tools write
OVERHANG_S = 0.1  # how far labels may outlast the audio before they are taken to be another take's
SHORTEST_HALF_S = 0.005


def phone_symbol(label: str) -> str:
    label = unicodedata.normalize("NFC", label.strip())
    return PAUSE if label.lower() in PAUSE_LABELS else label


def textgrid_phones(path: Path) -> list[Interval]:
    """Return the tier that holds phones."""
    tiers = read_textgrid(path)
    names = [name for name in tiers if PHONE_TIER.search(name)]
    if not names and len(tiers) == 1:
        names = [name for name in tiers if not WORD_TIER.search(name)]
    if not names:
        raise RomvoxError(f'{path}: has no tier named "phones"')
    return tiers[names[0]]


def is_timed(text: str) -> bool:
    """Tell a label file from a transcript, since either may be called .lab or .txt."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    return len(lines) > 1 and ("#" in lines or all(TIMED_LINE.fullmatch(line) for line in lines[:2]))


def parse_timed(text: str, path: Path) -> list[Interval]:
    """Read Festival's `end colour phone` after a `#` line, or `start end phone` in seconds or HTK units."""
    lines = [line.strip() for line in text.split("\n")]
    header = lines.index("#") + 1 if "#" in lines else 0
    rows = []
    for number, line in enumerate(lines[header:], header + 1):
        if not line:
            continue
        try:
            if (match := TIMED_LINE.fullmatch(line)) is None:
                raise ValueError
            first, second = (float(field.replace(",", ".")) for field in match.group(1, 2))
        except ValueError:
            raise RomvoxError(f"{path}:{number}: expected two numbers and a phone") from None
        context = FULL_CONTEXT.match(match[3] or "")
        rows.append((first, second, context[1] if context else match[3] or ""))
    if header or (len({row[1] for row in rows}) == 1 and len(rows) > 1):  # a colour, not a time
        starts = [0.0, *(row[0] for row in rows)]
        return [Interval(start, end, label) for start, (end, _, label) in zip(starts, rows, strict=False)]
    unit = HTK_UNIT_S if all(row[1].is_integer() for row in rows) else 1.0
    return [Interval(start * unit, end * unit, label) for start, end, label in rows]


def tidy_labels(intervals: Iterable[Interval], duration_s: float, path: Path) -> tuple[Interval, ...]:
    """Return labels that cover the audio with no gaps, and with each silence as one pause."""
    labels: list[Interval] = []
    reached_s = 0.0

    def extend(end_s: float, symbol: str) -> None:
        nonlocal reached_s
        end_s = min(end_s, duration_s)
        if end_s > reached_s:
            joins = symbol == PAUSE and labels and labels[-1].label == PAUSE
            labels.append(Interval(labels.pop().start_s if joins else reached_s, end_s, symbol))
            reached_s = end_s

    for interval in intervals:
        symbol, start_s, end_s = phone_symbol(interval.label), interval.start_s, interval.end_s
        if not math.isfinite(end_s) or not reached_s - SLACK_S <= start_s <= end_s:
            raise RomvoxError(f"{path}: times run backwards at {start_s:g} s")
        if symbol != PAUSE and end_s > duration_s + OVERHANG_S:
            raise RomvoxError(f"{path}: a phone ends at {end_s:g} s, but the audio at {duration_s:.2f} s")
        if len(symbol.split()) > 1:
            raise RomvoxError(f'{path}: "{symbol[:40]}" at {start_s:g} s is not one phone')
        if start_s > reached_s + SLACK_S:
            extend(start_s, PAUSE)
        extend(end_s, symbol)
    if all(label.label == PAUSE for label in labels):
        raise RomvoxError(f"{path}: holds no phones")
    if labels[-1].label == PAUSE or duration_s > reached_s + SLACK_S:
        extend(duration_s, PAUSE)
    return tuple(labels)


def cut_labels(cut: Cut, duration_s: float, sample_rate: int) -> tuple[Interval, Interval]:
    """Return the two halves of a ready-cut diphone."""
    times = [time / sample_rate if cut.in_samples else time for time in cut.times]
    start_s, boundary_s, end_s = times if len(times) == 3 else (0.0, times[0], duration_s)
    if end_s > duration_s + SLACK_S or min(boundary_s - start_s, end_s - boundary_s) < SHORTEST_HALF_S:
        unit = "samples" if cut.in_samples else "seconds"
        given = ", ".join(f"{time:g}" for time in cut.times)
        raise RomvoxError(f"{given} {unit} does not cut two halves from {duration_s:.3f} s of audio")
    return (
        Interval(start_s, boundary_s, phone_symbol(cut.left)),
        Interval(boundary_s, min(end_s, duration_s), phone_symbol(cut.right)),
    )
