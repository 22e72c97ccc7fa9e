"""Export a build's alignment as TextGrids, take back those that were corrected, and notice stale ones.

A file in the folder is replaced only if it is still exactly as a build wrote it, which `LEDGER` records.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from romvox.dsp.spectra import HOP_S, level_db
from romvox.errors import Report, RomvoxError
from romvox.folders import make_folder
from romvox.io.audio.read import audio_length
from romvox.io.praat import Interval, format_textgrid
from romvox.io.textfile import read_json, read_text
from romvox.phones import PAUSE, STRESS, Manner, known_sounds
from romvox_builder.corpus.annotation import ANOTHER_TAKE, annotate
from romvox_builder.corpus.recording import Corpus, Problem, Recording
from romvox_builder.voice.checking import CheckedRecording
from romvox_builder.voice.segmentation import Segmentation, word_intervals
from romvox_inventory.atomic import write_text

Item = TypeVar("Item")
LEDGER, LEDGER_FORMAT = ".romvox-textgrids.json", 1
MAX_LEDGER_CHARACTERS = 100_000_000
LOUD_DB, QUIET_DB = (
    -10.0,
    -22.0,
)  # a pause is never louder than the first, nor a vowel quieter than the second
STALE_SHARE = 0.2  # of the vowels' time may be contradicted; an aligner's labels have about 0.02


def _name(recording: Recording) -> str:
    """Return the name of a recording's TextGrid. The parts of a long recording share one."""
    return f"{recording.id.rpartition('@')[0] if recording.span_s else recording.id}.TextGrid"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


class TextGridFolder:
    """The folder of `--textgrids`."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._written = folder, dict[str, str]()
        try:
            ledger = read_json(folder / LEDGER, MAX_LEDGER_CHARACTERS)
            self._written = dict(ledger["written"]) if ledger["format"] == LEDGER_FORMAT else {}
        except (RomvoxError, KeyError, TypeError, ValueError):
            pass  # then every file counts as corrected

    def _is_corrected(self, name: str) -> bool:
        path = self._folder / name
        return path.is_file() and self._written.get(name) != _digest(path.read_bytes())

    def with_corrections(self, corpus: Corpus, inform: Report) -> Corpus:
        """Give each recording the labels of its TextGrid here, if that was corrected."""
        recordings: list[Recording] = []
        problems, used = list(corpus.problems), 0
        for name, parts in _by_name((recording, recording) for recording in corpus.recordings).items():
            path, first = self._folder / name, parts[0]
            is_read = first.label_file and path.exists() and path.samefile(first.label_file)
            if not first.halves and not is_read and self._is_corrected(name):
                text = None if first.span_s else first.text
                whole = Recording(path.stem, first.audio, text, None, first.origin, speaker=first.speaker)
                try:
                    found = annotate(
                        replace(whole, text_file=first.text_file), [path], read_text, problems.append
                    )
                except RomvoxError as error:
                    problems.append(Problem(first.origin, f"ignoring {error}", False))
                else:
                    parts = found if found[0].label_file else parts
                    used += bool(found[0].labels)
            recordings += parts
        if used:
            inform(f"{self._folder}: using the {used} TextGrids that were changed since they were exported")
        return replace(corpus, recordings=tuple(recordings), problems=tuple(problems))

    def export(
        self,
        recordings: Sequence[CheckedRecording],
        segmentations: Sequence[Segmentation],
        report: Callable[[Problem], None],
    ) -> None:
        """Write each recording's words and phones, but never over a file that was read or corrected."""
        make_folder(self._folder)
        pairs = (
            (checked.recording, (checked, found))
            for checked, found in zip(recordings, segmentations, strict=True)
        )
        try:
            for name, parts in _by_name(pairs).items():
                path, source = self._folder / name, parts[0][0].recording
                was_read = source.label_file and path.exists() and path.samefile(source.label_file)
                if self._is_corrected(name) and source.halves:
                    report(Problem(str(path), "not used: a ready-cut diphone's times are its list's", False))
                elif not was_read and not self._is_corrected(name):
                    text = _formatted(parts)
                    write_text(path, text)
                    self._written[name] = _digest(text.encode())
        finally:
            write_text(self._folder / LEDGER, json.dumps({"format": LEDGER_FORMAT, "written": self._written}))


def _by_name(items: Iterable[tuple[Recording, Item]]) -> dict[str, list[Item]]:
    groups = defaultdict(list)
    for recording, item in items:
        groups[_name(recording)].append(item)
    return groups


def _formatted(parts: list[tuple[CheckedRecording, Segmentation]]) -> str:
    first, found = parts[0]
    if not first.recording.span_s:
        tiers = {"words": word_intervals(first.sentences, found), "phones": found.intervals()}
        return format_textgrid(tiers, float(found.bounds_s[-1]))
    tiers = {"sentences": [], "words": [], "phones": []}
    reached_s = 0.0
    for checked, found in parts:
        offset_s, end_s = checked.recording.span_s or (0, 0)
        start_s, reached_s = max(offset_s, reached_s), end_s
        tiers["sentences"].append(Interval(start_s, end_s, checked.recording.text or "…"))
        for tier, intervals in (
            ("words", word_intervals(checked.sentences, found)),
            ("phones", found.intervals()),
        ):
            moved = (
                (max(a + offset_s, start_s), min(b + offset_s, end_s), label) for a, b, label in intervals
            )
            tiers[tier] += [Interval(*each) for each in moved if each[1] > each[0]]
    return format_textgrid(tiers, max(audio_length(first.recording.audio)[0], reached_s))


def unless_stale(checked: CheckedRecording, report: Callable[[Problem], None]) -> CheckedRecording:
    """Have a take aligned again if its TextGrid puts pauses on speech and vowels on silence."""
    recording = checked.recording
    is_grid = recording.label_file and recording.label_file.suffix.lower() == ".textgrid"
    if not (is_grid and recording.labels) or recording.realign or contradicted_share(checked) < STALE_SHARE:
        return checked
    cause = f"{recording.label_file} {ANOTHER_TAKE}, since it does not fit the sound: aligning it again"
    report(Problem(recording.origin, cause, False))
    if checked.sentences:
        return replace(checked, recording=replace(recording, labels=None))
    return replace(checked, recording=replace(recording, realign=True))


def contradicted_share(checked: CheckedRecording) -> float:
    """Return the time in which a take's level contradicts its labels, over the time of its vowels."""
    labels, levels_db = checked.recording.labels or (), level_db(checked.take.spectra_db)
    symbols = [label.label.removeprefix(STRESS) for label in labels]
    vowels = {symbol for symbol, sound in known_sounds(set(symbols)).items() if sound.manner is Manner.VOWEL}
    at = np.searchsorted([label.end_s for label in labels[:-1]], (np.arange(len(levels_db)) + 0.5) * HOP_S)
    is_pause, is_vowel = (np.array([symbol in kind for symbol in symbols])[at] for kind in ({PAUSE}, vowels))
    wrong = np.count_nonzero(is_pause & (levels_db > LOUD_DB)) + np.count_nonzero(
        is_vowel & (levels_db < QUIET_DB)
    )
    return float(wrong / max(int(is_vowel.sum()), int((levels_db > LOUD_DB).sum()), 1))
