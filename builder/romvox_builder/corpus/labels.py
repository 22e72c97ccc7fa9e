"""Labels of phones, words and sentences, from TextGrid, Festival, HTK and Audacity files."""

import math
import re
import statistics
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.io.audio.read import MAX_STREAMED_S
from romvox.io.praat import Interval, read_textgrid
from romvox.phones import PAUSE
from romvox_builder.corpus.lists import Cut

PAUSE_LABELS = frozenset(
    {"", "#", "h#", "pau", "pause", "sil", "ssil", "silence", "sp", "<sil>", "<eps>", "<p:>"}
)
UNKNOWN_LABELS = frozenset({"spn", "<unk>"})  # an aligner's one label for a word that it does not know
PHONE_TIER = re.compile(r"phon|segment|^mau$|fonem", re.IGNORECASE)
WORD_TIER = re.compile(r"word|^ort|cuv[iâ]nt", re.IGNORECASE)
TIMED_LINE = re.compile(r"\s*(\d[\d.,]*(?:e[-+]?\d+)?)\s+(\d[\d.,]*(?:e[-+]?\d+)?)(?:\s+((\S+).*))?")
FULL_CONTEXT = re.compile(r"[^-+^]+\^[^-+]+-([^-+]+)\+")  # HTS names a phone with its neighbours
HTK_UNIT_S = 1e-7
SLACK_S = 0.002  # the rounding of times that people and tools write
OVERHANG_S = 0.1  # how far labels may outlast the audio before they are taken to be another take's
SHORTEST_HALF_S = 0.005
LONGEST_PHONE_S, LONGEST_PHONE_NAME = 0.2, 3  # labels that are usually longer in both ways are text
SENTENCE_PAUSE_S = 0.3  # words or phones that lie further apart are in different sentences


class Tiers(NamedTuple):
    """What one label file says. Any of its lists may be empty."""

    phones: Sequence[Interval] = ()
    words: Sequence[Interval] = ()
    sentences: Sequence[Interval] = ()
    length_s: float | None = None  # of the audio that it was made for, if it says


def phone_symbol(label: str) -> str:
    label = unicodedata.normalize("NFC", label.strip())
    return PAUSE if label.lower() in PAUSE_LABELS else label


def spoken(intervals: Iterable[Interval]) -> list[Interval]:
    """Return the intervals that are no pauses."""
    return [interval for interval in intervals if phone_symbol(interval.label) != PAUSE]


def _holds_text(intervals: Sequence[Interval]) -> bool:
    if not (said := spoken(intervals)):
        return False
    letters = statistics.median(sum(map(str.isalpha, label.label)) for label in said)
    length_s = statistics.median(label.end_s - label.start_s for label in said)
    return letters > LONGEST_PHONE_NAME and (length_s > LONGEST_PHONE_S or not length_s)


def _holds_sentences(intervals: Sequence[Interval]) -> bool:
    return _holds_text(intervals) and any(len(label.label.split()) > 1 for label in intervals)


def _text_tiers(intervals: Sequence[Interval]) -> Tiers:
    return (
        Tiers(sentences=spoken(intervals)) if _holds_sentences(intervals) else Tiers(words=spoken(intervals))
    )


def textgrid_tiers(path: Path) -> Tiers:
    """Return a TextGrid's phones and words by their tiers' names, and its sentences by their look."""
    tiers = read_textgrid(path)
    length_s = max((tier[-1].end_s for tier in tiers.values() if tier), default=None)
    sentences = [name for name, tier in tiers.items() if _holds_sentences(tier) or name == "sentences"]
    words = [name for name in tiers if WORD_TIER.search(name) and name not in sentences]
    phones = [name for name in tiers if PHONE_TIER.search(name) and name not in sentences]
    if len(sentences) > 1 and not phones:
        raise RomvoxError(f"{path}: the tiers {' and '.join(sentences[:2])} both hold sentences: keep one")
    if len(tiers) == 1 and not (phones or words or sentences):
        (only,) = tiers.values()
        return (_text_tiers(only) if _holds_text(only) else Tiers(only))._replace(length_s=length_s)
    if not (phones or words or sentences):
        raise RomvoxError(f'{path}: has no tier named "phones"')
    texts = [spoken(tiers[names[0]]) if names else [] for names in (words, sentences)]
    return Tiers(tiers[phones[0]] if phones else (), texts[0], texts[1], length_s)


def between_pauses(intervals: Sequence[Interval]) -> list[Interval]:
    """Join words or phones into sentences. Each takes in some of the pause on either side."""
    groups: list[list[Interval]] = []
    for interval in spoken(intervals):
        if groups and interval.start_s - groups[-1][-1].end_s < SENTENCE_PAUSE_S:
            groups[-1].append(interval)
        else:
            groups.append([interval])
    edge_s = SENTENCE_PAUSE_S / 2
    return [
        Interval(group[0].start_s - edge_s, group[-1].end_s + edge_s, " ".join(each.label for each in group))
        for group in groups
    ]


def is_timed(text: str) -> bool:
    """Tell a label file from a transcript, since either may be called .lab or .txt."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    lines = [line for line in lines if not line.startswith("\\")]
    several = len(lines) > 1 or any(line.count("\t") == 2 for line in lines)
    return several and ("#" in lines or all(TIMED_LINE.fullmatch(line) for line in lines[:2]))


def timed_tiers(text: str, path: Path) -> Tiers:
    """Read a file of `parse_timed`'s kinds, or Audacity's labels of sentences or words."""
    whole = [] if "#" in text.split() else _timed(text, path, whole_labels=True)
    # HTK's lines may go on after the phone, but its times are whole numbers and it has no tabs.
    is_htk = "\t" not in text and not re.match(r"\s*\d+[.,]", text)
    if not is_htk and _holds_text(whole) and not FULL_CONTEXT.search(whole[0].label[:100]):
        return _text_tiers(whole)
    return Tiers(parse_timed(text, path))


def parse_timed(text: str, path: Path) -> list[Interval]:
    """Read Festival's `end colour phone` after a `#` line, or `start end phone` in seconds or HTK units."""
    return _timed(text, path, whole_labels=False)


def _timed(text: str, path: Path, whole_labels: bool) -> list[Interval]:
    lines = [line.strip() for line in text.split("\n")]
    header = lines.index("#") + 1 if "#" in lines else 0
    rows = []
    for number, line in enumerate(lines[header:], header + 1):
        if not line or line.startswith("\\"):  # Audacity gives a label's frequencies on a line of their own
            continue
        try:
            if (match := TIMED_LINE.fullmatch(line)) is None:
                raise ValueError
            first, second = (float(field.replace(",", ".")) for field in match.group(1, 2))
        except ValueError:
            raise RomvoxError(f"{path}:{number}: expected two numbers and a phone") from None
        label = match[3 if whole_labels else 4] or ""
        context = None if whole_labels else FULL_CONTEXT.match(label)
        rows.append((first, second, context[1] if context else label))
    if header or (len({row[1] for row in rows}) == 1 and len(rows) > 1):  # a colour, not a time
        starts = [0.0, *(row[0] for row in rows)]
        return [Interval(start, end, label) for start, (end, _, label) in zip(starts, rows, strict=False)]
    in_units = all(row[1].is_integer() for row in rows) and any(row[1] > MAX_STREAMED_S for row in rows)
    unit = HTK_UNIT_S if in_units else 1.0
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
