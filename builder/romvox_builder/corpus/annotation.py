"""Gather what the files named after a recording say of it: its text, its labels and its sentences."""

import bisect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from romvox.errors import RomvoxError
from romvox.io.audio.read import audio_length
from romvox.io.praat import Interval
from romvox_builder.corpus import labels
from romvox_builder.corpus.files import CONTAINER_SUFFIXES, SUBTITLE_SUFFIXES
from romvox_builder.corpus.labels import Tiers
from romvox_builder.corpus.quality import LONGEST_S
from romvox_builder.corpus.recording import Problem, Recording, part_of
from romvox_builder.corpus.subtitles import subtitle_text

COMPANIONS = (".textgrid", ".lab", ".txt", *SUBTITLE_SUFFIXES)  # a TextGrid is first: it holds corrections
MAX_TEXT_CHARACTERS = 5000  # of a take: about five minutes of speech
MAX_READING_CHARACTERS = 3_000_000  # of a long recording: about fifty hours
SURELY_SHORT_CHARACTERS = 300  # a file with less text is not decoded just to learn its length
DOUBT = "[?"  # opens a transcript that the recogniser was not sure of
ANOTHER_TAKE = "was made for another take"


class NoTranscriptError(RomvoxError):
    """Nothing says what a recording holds."""


def annotate(
    whole: Recording, files: Iterable[Path], read: Callable[[Path], str], report: Callable[[Problem], None]
) -> list[Recording]:
    """Return a recording with the text and labels of `files`, or its parts if they divide it.

    The first file to give either wins. Raise RomvoxError if the recording is left with neither.
    """
    length_s = cache(lambda: audio_length(whole.audio)[0])
    note = partial(Problem, whole.origin, skipped=False)
    tiers, faults = Tiers(), []
    for path in files:
        if whole.text and whole.label_file:
            break
        try:
            suffix = path.suffix.lower()
            content = "" if suffix == ".textgrid" else read(path)
            if suffix == ".textgrid" or (suffix not in SUBTITLE_SUFFIXES and labels.is_timed(content)):
                if not whole.label_file:
                    found = (
                        labels.timed_tiers(content, path)
                        if content
                        else labels.textgrid_tiers(path, whole.speaker)
                    )
                    tiers, whole = _tidied(found, length_s(), path), replace(whole, label_file=path)
            elif not whole.text:
                text = subtitle_text(content, path) if suffix in SUBTITLE_SUFFIXES else content
                whole = replace(whole, text=text if text.strip() else None, text_file=path)
        except RomvoxError as error:
            faults.append(str(error))
    if not whole.text and not whole.label_file:
        if faults or whole.text_file:
            raise RomvoxError(
                "; ".join(faults) or f"{whole.id} has no transcript: {whole.text_file} is empty"
            )
        raise NoTranscriptError(f"{whole.id} has no transcript and no labels")
    for fault in faults:
        report(note(f"ignoring {fault}"))
    if tiers.length_s is not None and abs(tiers.length_s - length_s()) > labels.OVERHANG_S:
        lengths = f"of {tiers.length_s:.2f} s, and this one lasts {length_s():.2f} s"
        report(note(f"{whole.label_file} {ANOTHER_TAKE}, {lengths}: aligning it again"))
        text = whole.text or "\n".join(each.label for each in tiers.sentences or tiers.words)
        if not text:
            return [replace(whole, labels=tuple(tiers.phones), realign=True)]
        return [_unlabelled(replace(whole, text=text), length_s)]
    if not whole.label_file:
        return [_unlabelled(whole, length_s)]
    if unknown := sum(label.label.lower() in labels.UNKNOWN_LABELS for label in tiers.phones):
        report(
            note(f"{whole.label_file}: {unknown} of its words have spn in place of phones, and are left out")
        )
    if parts := _parts(whole, tiers, length_s()):
        return parts
    raise RomvoxError(f"{whole.label_file}: holds no phones")


def _tidied(tiers: Tiers, length_s: float, path: Path) -> Tiers:
    if not (tiers.phones or tiers.words or tiers.sentences):
        raise RomvoxError(f"{path}: holds no phones")
    if not tiers.phones:
        return tiers
    is_stale = tiers.length_s is not None and abs(tiers.length_s - length_s) > labels.OVERHANG_S
    return tiers._replace(
        phones=labels.tidy_labels(tiers.phones, tiers.length_s or 0 if is_stale else length_s, path)
    )


def _unlabelled(whole: Recording, length_s: Callable[[], float]) -> Recording:
    text = whole.text or ""
    if text.lstrip().startswith(DOUBT):
        raise RomvoxError(
            f"{whole.text_file}: the recogniser was in doubt: check it, and remove {DOUBT} and ]"
        )
    is_short = whole.audio.suffix.lower() in CONTAINER_SUFFIXES and len(text) < SURELY_SHORT_CHARACTERS
    has_subtitles = whole.text_file is not None and whole.text_file.suffix.lower() in SUBTITLE_SUFFIXES
    continuous = has_subtitles or (not is_short and length_s() > LONGEST_S)
    if len(text) > (limit := MAX_READING_CHARACTERS if continuous else MAX_TEXT_CHARACTERS):
        raise RomvoxError(f"the text of {whole.id} is over the limit of {limit} characters")
    return replace(whole, text=text if continuous else " ".join(text.split()), continuous=continuous)


def _parts(whole: Recording, tiers: Tiers, length_s: float) -> list[Recording]:
    """Cut a recording at its sentences, and around the words whose phones are unknown."""
    unknown = [label for label in tiers.phones if label.label.lower() in labels.UNKNOWN_LABELS]
    text = " ".join((whole.text or "").split())
    is_one_take = len(tiers.sentences) < 2 and length_s <= LONGEST_S and not tiers.is_shared
    if tiers.phones and not unknown and is_one_take:
        if len(text) > MAX_TEXT_CHARACTERS:
            raise RomvoxError(f"the text of {whole.id} is over the limit of {MAX_TEXT_CHARACTERS} characters")
        text = text or " ".join(each.label for each in tiers.sentences or tiers.words)
        return [replace(whole, text=text or None, labels=tuple(tiers.phones))]
    sentences = tiers.sentences or labels.between_pauses(tiers.words)
    sentences = sentences or [each._replace(label="") for each in labels.between_pauses(tiers.phones)]
    followers = [*(each.start_s for each in sentences[1:]), length_s]
    parts = []
    for (start_s, end_s, said), next_s in zip(sentences, followers, strict=True):
        start_s, end_s = max(start_s, 0), min(end_s if end_s > start_s else next_s, length_s)
        holes = _within(unknown, start_s, end_s)
        edges = [start_s, *(time_s for hole in holes for time_s in hole[:2]), end_s]
        for from_s, to_s in zip(edges[::2], edges[1::2], strict=True):
            text = " ".join(word.label for word in _within(tiers.words, from_s, to_s)) if holes else said
            phones = tuple(
                Interval(max(phone.start_s, from_s) - from_s, min(phone.end_s, to_s) - from_s, phone.label)
                for phone in _within(tiers.phones, from_s, to_s)
            )
            if labels.spoken(phones):
                parts.append(replace(part_of(whole, from_s, to_s, text or None), labels=phones))
            elif text and not holes:
                parts.append(part_of(whole, from_s, to_s, " ".join(text.split())[:MAX_TEXT_CHARACTERS]))
    return parts


def _within(tier: Sequence[Interval], start_s: float, end_s: float) -> Sequence[Interval]:
    """Return the intervals that overlap a stretch."""
    first = bisect.bisect_right(tier, start_s + labels.SLACK_S, key=lambda each: each.end_s)
    return tier[first : bisect.bisect_left(tier, end_s - labels.SLACK_S, key=lambda each: each.start_s)]
