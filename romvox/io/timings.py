"""When each word and phone is spoken, as JSON, SRT, WebVTT or a TextGrid."""

import html
import json
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from romvox.errors import RomvoxError
from romvox.io.praat import Interval, format_textgrid
from romvox.phones import PAUSE
from romvox.utterance import Utterance
from romvox_inventory.atomic import write_text

JSON_VERSION = 1
DECIMALS = 4
Entry = dict[str, Any]


@dataclass(slots=True)
class Timings:
    """Times in seconds from the start of the audio, with the names that the JSON form has."""

    duration_s: float = 0.0
    words: list[Entry] = field(default_factory=list)
    phones: list[Entry] = field(default_factory=list)
    marks: list[Entry] = field(default_factory=list)

    def add(self, start_s: float, utterance: Utterance) -> None:
        self.marks += [
            {"name": name, "time_s": round(start_s + time_s, DECIMALS)} for time_s, name in utterance.marks
        ]
        # Audio starts on a whole sample, so two utterances may disagree by less than one.
        if self.phones:
            self.phones[-1]["end_s"] = max(round(start_s, DECIMALS), self.phones[-1]["start_s"])
        time_s, current = start_s, -1
        for phone in utterance.phones:
            span = {"start_s": round(time_s, DECIMALS), "end_s": round(time_s + phone.duration_s, DECIMALS)}
            time_s += phone.duration_s
            owner = None
            if phone.word >= 0:
                word = utterance.words[phone.word]
                if phone.word != current and (word.text or not self.words):  # no text: the rest of the last
                    self.words.append({"text": word.text, **span, "source": [word.start, word.end]})
                self.words[-1]["end_s"] = span["end_s"]
                current, owner = phone.word, len(self.words) - 1
            self.phones.append({"symbol": phone.symbol, **span, "stressed": phone.stressed, "word": owner})
        self.duration_s = round(time_s, DECIMALS)

    def tiers(self) -> dict[str, list[Interval]]:
        spoken = [phone for phone in self.phones if phone["symbol"] != PAUSE]
        return {
            "words": [Interval(word["start_s"], word["end_s"], word["text"]) for word in self.words],
            "phones": [Interval(phone["start_s"], phone["end_s"], phone["symbol"]) for phone in spoken],
        }


def write_timings(path: str | os.PathLike[str], timed: Iterable[tuple[float, Utterance]]) -> None:
    """Write the times of utterances, each paired with its start in seconds, by the extension of `path`."""
    check_timings_path(path)
    timings = Timings()
    for start_s, utterance in timed:
        timings.add(start_s, utterance)
    write_text(path, _FORMATS[Path(path).suffix.lower()](timings))


def check_timings_path(path: str | os.PathLike[str]) -> None:
    """Refuse a name whose extension is no format, so that a caller can fail before it speaks."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise RomvoxError(f"{path}: a timings file must end in .json, .srt, .vtt or .TextGrid")


def _json(timings: Timings) -> str:
    """An entry a line, so that the file suits a reader and grep as well as a program."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    parts = [f'"version": {JSON_VERSION}', f'"duration_s": {timings.duration_s}']
    for name, entries in (("words", timings.words), ("phones", timings.phones), ("marks", timings.marks)):
        parts.append(f'"{name}": [' + ",".join(f"\n  {encode(entry)}" for entry in entries) + "\n ]")
    return "{\n " + ",\n ".join(parts) + "\n}\n"


def cue_times(start_s: float, end_s: float, decimal_mark: str) -> str:
    """Return the line of times of a subtitle. SubRip's mark is a comma, and WebVTT's a point."""

    def clock(milliseconds: int) -> str:
        minutes, rest = divmod(milliseconds, 60_000)
        return f"{minutes // 60:02}:{minutes % 60:02}:{rest // 1000:02}{decimal_mark}{rest % 1000:03}"

    start = round(start_s * 1000)
    return f"{clock(start)} --> {clock(max(round(end_s * 1000), start + 1))}"


def _cues(timings: Timings, decimal_mark: str) -> list[tuple[str, str]]:
    """Return the times and text of a cue for each word, or for each phone of speech with no words."""
    tiers = timings.tiers()
    cues = []
    for start_s, end_s, label in tiers["words"] or tiers["phones"]:
        text = html.escape(" ".join(label.split()), quote=False)
        cues.append((cue_times(start_s, end_s, decimal_mark), text))
    return cues


def _srt(timings: Timings) -> str:
    return "".join(f"{n}\n{times}\n{text}\n\n" for n, (times, text) in enumerate(_cues(timings, ","), 1))


def _webvtt(timings: Timings) -> str:
    return "WEBVTT\n\n" + "".join(f"{times}\n{text}\n\n" for times, text in _cues(timings, "."))


def _textgrid(timings: Timings) -> str:
    return format_textgrid(timings.tiers(), timings.duration_s)


_FORMATS: dict[str, Callable[[Timings], str]] = {
    ".json": _json,
    ".srt": _srt,
    ".vtt": _webvtt,
    ".textgrid": _textgrid,
}
