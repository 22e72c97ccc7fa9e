"""Labels of phones, words and sentences, from TextGrid, Festival, HTK and Audacity files."""

import itertools
import math
import re
import statistics
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from romvox.errors import RomvoxError
from romvox.io.audio.read import MAX_STREAMED_S
from romvox.io.lists import split_cells
from romvox.io.praat import Interval, read_textgrid
from romvox.phones import PAUSE
from romvox_builder.corpus.lists import Cut

PAUSE_LABELS = frozenset(
    {"", "#", "h#", "pau", "pause", "sil", "ssil", "silence", "sp", "<sil>", "<eps>", "<p:>"}
)
UNKNOWN_LABELS = frozenset({"spn", "<unk>"})  # an aligner's one label for a word that it does not know
PHONE_TIER = re.compile(r"phon|segment|^mau$|fonem", re.IGNORECASE)
WORD_TIER = re.compile(r"word|^ort|cuv[iâ]nt", re.IGNORECASE)
_TIME = r"(\d[\d.,]*(?:[eE][-+]?\d+)?)"
TIMED_LINE = re.compile(rf"\s*{_TIME}\s+{_TIME}(?:\s+((\S+).*))?")
SAMPLED_LINES = 50
SPEAKER_TIER = re.compile(r"(.+) - (?:words|phones|utterances)")  # as Montreal Forced Aligner names them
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
    is_shared: bool = False  # others speak in the recording too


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


def speakers_of(tiers: Mapping[str, Sequence[Interval]]) -> dict[str, str]:
    """Return the speaker of each tier that has one, if a TextGrid has several speakers."""
    owners = {name: found[1] for name in tiers if (found := SPEAKER_TIER.fullmatch(name))}
    if not any(PHONE_TIER.search(name) for name in tiers):
        owners = owners or {name: name for name, tier in tiers.items() if _holds_sentences(tier)}
        # Two people take turns, while a translation or a note lies over what it is about.
        for one, other in itertools.combinations(owners if owners.keys() == set(owners.values()) else (), 2):
            if {each[:2] for each in spoken(tiers[one])} & {each[:2] for each in spoken(tiers[other])}:
                return {}
    return owners if len(set(owners.values())) > 1 else {}


def textgrid_tiers(path: Path, speaker: str = "") -> Tiers:
    """Return a TextGrid's phones and words by their tiers' names, and its sentences by their look.

    If it has several speakers, these are the tiers of `speaker`.
    """
    tiers = read_textgrid(path)
    length_s = max((tier[-1].end_s for tier in tiers.values() if tier), default=None)
    if owners := speakers_of(tiers):
        if speaker not in owners.values():
            raise RomvoxError(f"{path}: has tiers for several speakers, and none for {speaker or 'this one'}")
        tiers = {name: tiers[name] for name in owners if owners[name] == speaker}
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
    if owners and not texts[1]:  # the other speakers' turns must not pass for pauses
        texts[1] = between_pauses(texts[0])
    return Tiers(tiers[phones[0]] if phones else (), texts[0], texts[1], length_s, bool(owners))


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
    filled = (line.strip() for line in text.split("\n") if line.strip() and not line.startswith("\\"))
    lines = [_with_tabs(line) for line in itertools.islice(filled, SAMPLED_LINES)]
    several = len(lines) > 1 or any(line.count("\t") == 2 for line in lines)
    if "#" in lines:  # which ends Festival's header, or a scene of a story
        lines = lines[lines.index("#") + 1 :]
    timed = [line for line in lines if TIMED_LINE.fullmatch(line)]
    # Times with fractions are hardly ever prose, so fewer of them are enough.
    has_fractions = any(re.match(r"\d+[.,]\d+\s", line) for line in timed)
    return several and (4 if has_fractions else 2) * len(timed) > len(lines)


def _with_tabs(line: str) -> str:
    """Return a row that a spreadsheet saved as Audacity would write it, and any other line as it is."""
    for delimiter in ";\t,":
        cells = split_cells(line, delimiter) if delimiter in line else []
        times = [unicodedata.normalize("NFKC", cell) for cell in cells[:2]]
        is_clear = delimiter != "," or "." in "".join(times)  # or it may be "3,5, she said"
        if is_clear and len(cells) > 1 and all(re.fullmatch(_TIME, time) for time in times):
            return "\t".join([*times, delimiter.join(cells[2:])]).rstrip()
    return line


def timed_tiers(text: str, path: Path) -> Tiers:
    """Read a file of `parse_timed`'s kinds, or Audacity's labels of sentences or words."""
    text = "\n".join(map(_with_tabs, text.split("\n")))
    whole = [] if re.search(r"^\s*#\s*$", text, re.MULTILINE) else _timed(text, path, whole_labels=True)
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
    rows: list[tuple[float, float, str]] = []
    for number, line in enumerate(lines[header:], header + 1):
        if not line or line.startswith("\\"):  # Audacity gives a label's frequencies on a line of their own
            continue
        if line.startswith(("# ", "```")) or not (rows or re.search(r"\d", line)):  # a comment, or a title
            continue
        try:
            if (match := TIMED_LINE.fullmatch(line)) is None:
                raise ValueError
            first, second = (float(field.replace(",", ".")) for field in match.group(1, 2))
        except ValueError:
            raise RomvoxError(f"{path}:{number}: expected two numbers and a phone or a text") from None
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
