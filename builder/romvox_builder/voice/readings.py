"""Turn long recordings into takes of a sentence each, and say what matched nothing."""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from romvox.dsp.arrays import Int32s, Mask
from romvox.errors import Report, RomvoxError
from romvox.io.audio.read import open_audio, read_spans
from romvox.text.language import Language
from romvox_builder import spotting
from romvox_builder.corpus.quality import LONGEST_S
from romvox_builder.corpus.recording import Problem, Recording, clock, part_of
from romvox_builder.spotting import FRAME_S, Hearing, Spotter, Written, stretches
from romvox_builder.voice.workers import Workers

MAX_USED_S = 90 * 60.0  # more fits in no voice of the default size, and takes 10 MB of memory a minute
LONGEST_CLAUSE = 14  # words; a longer one may be left in its middle, so that a slip costs less
# The pause that it takes to cut at the end of a sentence, at the end of a line, and anywhere.
SENTENCE_PAUSE_S, LINE_PAUSE_S, ANY_PAUSE_S = 0.1, 0.35, 1.5
LONGEST_TAKE_S = 20.0
MARGIN_S = 0.3  # of the pause at either end of a take
UNWRITTEN_S = 0.2  # of speech between two words; less is a breath or a click
REPORTED = 25  # stretches of each kind that are named, for one recording
SHOWN_CHARACTERS = 60
_CLOSING = re.compile(r"[^\w\s]*(?: [?!:;»]+)?")


@dataclass(frozen=True, slots=True)
class _Text:
    """The words of a reading. The lists have an item for each."""

    written: list[Written]
    spans: list[tuple[int, int]]  # of its characters, with the punctuation that follows
    cut_pauses_s: list[float]  # the pause after it at which a take ends


def find_sentences(
    recordings: Sequence[Recording],
    language: Language | None,
    workers: Workers,
    report: Callable[[Problem], None],
    inform: Report,
) -> list[Recording]:
    """Return the recordings, with each continuous one replaced by the sentences that were found in it."""
    readings: dict[Recording, tuple[Hearing, _Text]] = {}
    for recording in (each for each in recordings if each.continuous):
        try:
            if language is None:
                raise RomvoxError("it has no phone labels, which a corpus with its own phone set needs")
            text = _read(recording, language, report)
            with open_audio(recording.audio) as audio:
                readings[recording] = spotting.hear(audio), text
        except RomvoxError as error:
            report(Problem(recording.origin, str(error).removeprefix(f"{recording.audio}: "), True))
    found: dict[Recording, list[Recording]] = {}
    if readings:
        with workers.bar("Learning the reader", spotting.ROUNDS, "round") as bar:
            spotter = Spotter([(hearing, text.written) for hearing, text in readings.values()], bar.update)
        with workers.bar(
            "Finding sentences", sum(len(each) for each, _ in readings.values()), "frame"
        ) as bar:
            heard = [spotter.find(hearing, text.written, bar.update) for hearing, text in readings.values()]
        for (recording, (hearing, text)), words in zip(readings.items(), heard, strict=True):
            found[recording] = list(_takes(recording, text, words, hearing.speech))
            _account(recording, text, words, hearing.speech, len(found[recording]), report, inform)
    takes = [take for each in recordings for take in (found.get(each, []) if each.continuous else [each])]
    return _within_limit(takes, inform)


def _read(recording: Recording, language: Language, report: Callable[[Problem], None]) -> _Text:
    source, origin = recording.text or "", str(recording.text_file or recording.origin)
    words = [
        (word.pronunciation.phones, word.start, word.end, word.punctuation)
        for sentence in language.sentences(source, report=lambda cause: report(Problem(origin, cause, False)))
        for word in sentence
        if word.pronunciation and word.pronunciation.phones
    ]
    if not words:
        raise RomvoxError("its transcript has nothing to pronounce")
    text, since = _Text([], [], []), 0
    for (phones, start, end, mark), following in itertools.zip_longest(words, words[1:]):
        next_start = following[1] if following else len(source)
        closing = _CLOSING.match(source, end, max(next_start, end))
        end = closing.end() if closing else end
        between, is_apart = (
            source[end:next_start],
            next_start >= end,
        )  # a number is several words in one place
        ends_sentence = mark in (".", "!", "?", "…", "¶") and not source[end - 1].isalnum()
        since += 1
        ends_clause = is_apart and (bool(mark) or "\n" in between or since >= LONGEST_CLAUSE)
        since *= not ends_clause
        pause_s = SENTENCE_PAUSE_S if ends_sentence else LINE_PAUSE_S if "\n" in between else ANY_PAUSE_S
        text.written.append(Written(phones, ends_clause))
        text.spans.append((start, end))
        text.cut_pauses_s.append(pause_s if is_apart else np.inf)
    return text


def _takes(recording: Recording, text: _Text, words: Int32s, speech: Mask) -> Iterator[Recording]:
    """Cut the words that were found into takes. `words` has the word of each frame, or -1."""
    frames = np.flatnonzero(words >= 0)
    if not len(frames):
        return
    changes = np.flatnonzero(np.diff(words[frames])) + 1
    starts, stops = frames[np.append(0, changes)], frames[np.append(changes, 0) - 1] + 1
    heard, speech_so_far = words[starts], np.append(0, np.cumsum(speech))
    pauses_s = FRAME_S * (starts[1:] - stops[:-1])
    needed_s = np.array(text.cut_pauses_s)[heard[:-1]]
    unwritten = FRAME_S * (speech_so_far[starts[1:]] - speech_so_far[stops[:-1]]) > UNWRITTEN_S
    is_clause_end = np.array([word.ends_clause for word in text.written])[heard[:-1]]
    cuts = (np.diff(heard) != 1) | (unwritten & is_clause_end) | (pauses_s >= needed_s)
    pending = list(itertools.pairwise([0, *(np.flatnonzero(cuts) + 1).tolist(), len(heard)]))[::-1]
    margin = round(MARGIN_S / FRAME_S)

    def quiet(beyond: Mask) -> int:
        """Count the frames that end a word, and the quiet ones after them, short of any further speech."""
        onsets = np.flatnonzero(beyond[2:] & ~beyond[1:-1]) if len(beyond) > 2 else np.zeros(0, int)
        return int(min(onsets[0] + 1 if len(onsets) else len(beyond), margin))

    while pending:
        first, stop = pending.pop()
        if FRAME_S * (stops[stop - 1] - starts[first]) > LONGEST_TAKE_S and stop - first > 1:
            # At the longest pause that is not inside a number, and near the middle if they are all alike.
            off_centre = np.abs(np.linspace(-FRAME_S, FRAME_S, stop - first - 1)) / 2
            room_s = np.where(np.isfinite(needed_s[first : stop - 1]), pauses_s[first : stop - 1], -1)
            middle = first + 1 + int((room_s - off_centre).argmax())
            pending += [(middle, stop), (first, middle)]
            continue
        start, end = int(starts[first]), int(stops[stop - 1])
        low = (stops[first - 1] + start) // 2 if first else 0
        high = (end + starts[stop]) // 2 if stop < len(heard) else len(speech)
        start -= quiet(speech[max(low, start - margin) : start][::-1])
        end += quiet(speech[end : min(high, end + margin)])
        said = (recording.text or "")[text.spans[heard[first]][0] : text.spans[heard[stop - 1]][1]]
        yield part_of(recording, start * FRAME_S, end * FRAME_S, " ".join(said.split()))


def _account(
    recording: Recording,
    text: _Text,
    words: Int32s,
    speech: Mask,
    takes: int,
    report: Callable[[Problem], None],
    inform: Report,
) -> None:
    """Report the speech that is not in the text and the text that was not heard."""
    if not takes:
        report(Problem(recording.origin, "none of its text was heard in it", True))
        return
    between = stretches(words < 0)
    sounds = [(start + np.flatnonzero(speech[start:stop])) * FRAME_S for start, stop in between]
    unwritten = [(each[0], each[-1] + FRAME_S) for each in sounds if len(each) * FRAME_S > 2 * UNWRITTEN_S]
    is_heard = np.isin(np.arange(len(text.written)), words)
    unheard, source = stretches(~is_heard), recording.text or ""
    for start_s, end_s in unwritten[:REPORTED]:
        cause = f"left out {clock(start_s)} to {clock(end_s + 1)}, which is not in the text"
        report(Problem(str(recording.audio), cause, False))
    for first, stop in unheard[:REPORTED]:
        start, end = text.spans[first][0], text.spans[stop - 1][1]
        shown = " ".join(source[start : min(end, start + SHOWN_CHARACTERS)].split())
        line = source.count("\n", 0, start) + 1
        origin = f"{recording.text_file}:{line}" if recording.text_file else recording.origin
        report(Problem(origin, f'left out {stop - first} words that were not heard: "{shown}"', False))
    unnamed = max(len(unwritten) - REPORTED, 0) + max(len(unheard) - REPORTED, 0)
    inform(
        f"{recording.audio}: found {takes} sentences in {clock(len(words) * FRAME_S)}; left out "
        f"{clock(sum(end_s - start_s for start_s, end_s in unwritten))} of speech in {len(unwritten)} "
        f"places, and {np.count_nonzero(~is_heard)} of {len(is_heard)} words in {len(unheard)} places"
        + f" ({unnamed} of these places are not named above)"
        * bool(unnamed)
    )


def _within_limit(takes: list[Recording], inform: Report) -> list[Recording]:
    """Keep parts from all over the long recordings, up to `MAX_USED_S`."""
    lengths_s = [take.span_s[1] - take.span_s[0] if take.span_s else 0 for take in takes]
    if (total_s := sum(lengths_s)) <= MAX_USED_S:
        return takes
    kept, credit_s = [], 0.0
    for take, length_s in zip(takes, lengths_s, strict=True):
        credit_s += length_s * MAX_USED_S / total_s
        if credit_s >= length_s or not length_s:
            kept.append(take)
            credit_s -= length_s
    inform(
        f"using {MAX_USED_S / 60:.0f} of the {total_s / 60:.0f} minutes, from all over: a voice holds no more"
    )
    return kept


def write_parts(recordings: Sequence[Recording], folder: Path) -> dict[Recording, Path | str]:
    """Write each recording that is part of a file to `folder`. Return its own file, or why it has none."""
    parts: dict[Path, list[tuple[tuple[float, float], Recording]]] = defaultdict(list)
    files: dict[Recording, Path | str] = {}
    for recording in recordings:
        if recording.span_s and (length_s := recording.span_s[1] - recording.span_s[0]) > LONGEST_S:
            files[recording] = f"too long: {length_s:.0f} s, where a sentence may have {LONGEST_S:.0f} s"
        elif recording.span_s:
            parts[recording.audio].append((recording.span_s, recording))
    for path, wanted in parts.items():
        wanted.sort(key=lambda part: part[0])
        try:
            with open_audio(path) as audio:
                for (_, recording), samples in zip(
                    wanted, read_spans(audio, (span for span, _ in wanted)), strict=True
                ):
                    files[recording] = file = folder / f"{len(files)}.flac"
                    soundfile.write(
                        file, samples / np.abs(samples).max(initial=1), audio.sample_rate, "PCM_24"
                    )
        except RomvoxError as error:
            files |= {recording: str(error) for _, recording in wanted if recording not in files}
        except soundfile.SoundFileError as error:
            raise RomvoxError(f"{folder}: cannot write: the disk may be full") from error
    return files
