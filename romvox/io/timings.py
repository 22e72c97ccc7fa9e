"""When each word and phone is spoken, as JSON, SRT, WebVTT or a TextGrid."""

import html
import json
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from romvox.errors import RomvoxError
from romvox.io.captions import sentence_cues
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


class Written(NamedTuple):
    """The text that utterances' words point into, for captions as it was written."""

    pieces: list[str]  # which may still be growing while the speech is made
    is_xml: bool


def write_timings(
    path: str | os.PathLike[str], timed: Iterable[tuple[float, Utterance]], written: Written | None = None
) -> None:
    """Write the times of utterances, each paired with its start in seconds, by the extension of `path`.

    Subtitles have a cue for each spoken word, or given `written` for each of its sentences.
    """
    check_timings_path(path, bool(written))
    if written:
        write_text(
            path, subtitles(sentence_cues(timed, "".join(written.pieces), written.is_xml), Path(path).suffix)
        )
        return
    timings = Timings()
    for start_s, utterance in timed:
        timings.add(start_s, utterance)
    write_text(path, _FORMATS[Path(path).suffix.lower()](timings))


def check_timings_path(path: str | os.PathLike[str], for_sentences: bool = False) -> None:
    """Refuse a name whose extension is no format, so that a caller can fail before it speaks."""
    if for_sentences and Path(path).suffix.lower() not in (".srt", ".vtt"):
        raise RomvoxError(f"{path}: cues for sentences need a file that ends in .srt or .vtt")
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


def _word_cues(timings: Timings) -> list[Interval]:
    """Return a cue for each word, or for each phone of speech with no words."""
    tiers = timings.tiers()
    return [cue._replace(label=" ".join(cue.label.split())) for cue in tiers["words"] or tiers["phones"]]


def subtitles(cues: Iterable[Interval], extension: str) -> str:
    """Return the text of a SubRip file if `extension` is ".srt", or else of a WebVTT one."""
    if extension.lower() == ".srt":
        return "".join(
            f"{n}\n{cue_times(a, b, ',')}\n{_for_subrip(text)}\n\n" for n, (a, b, text) in enumerate(cues, 1)
        )
    return "WEBVTT\n\n" + "".join(
        f"{cue_times(a, b, '.')}\n{html.escape(text, quote=False)}\n\n" for a, b, text in cues
    )


def _for_subrip(text: str) -> str:
    """SubRip has no entities, and players show &amp; as it is. A word joiner keeps text from being a tag."""
    return re.sub(r"<(?= ?[/A-Za-z])|\{(?=\\|\w:)|--(?=>)", "\\g<0>\u2060", text)


def _textgrid(timings: Timings) -> str:
    return format_textgrid(timings.tiers(), timings.duration_s)


_FORMATS: dict[str, Callable[[Timings], str]] = {
    ".json": _json,
    ".srt": lambda timings: subtitles(_word_cues(timings), ".srt"),
    ".vtt": lambda timings: subtitles(_word_cues(timings), ".vtt"),
    ".textgrid": _textgrid,
}
