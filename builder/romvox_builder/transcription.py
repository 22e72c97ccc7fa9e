"""Write the transcripts that a corpus lacks, with a speech recogniser, where the user can correct them.

Whisper takes as long over one word as over half a minute, so short stretches of speech are heard together.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import soxr
from tqdm import tqdm

from romvox.dsp.arrays import Mask, Samples
from romvox.errors import Report, RomvoxError
from romvox.io.audio.read import audio_length, open_audio, read_audio, read_spans
from romvox.io.timings import cue_times
from romvox_builder.corpus.annotation import DOUBT
from romvox_builder.corpus.recording import clock
from romvox_builder.evaluation.recogniser import HeardWord
from romvox_builder.spotting import FRAME_S, hear, stretches
from romvox_inventory.atomic import write_text

SAMPLE_RATE = 16_000
WINDOW_S, GAP_S = 28.0, 0.7  # that is heard at once, and the silence between its pieces
PAUSE_S = 0.4  # that ends a piece of a long recording
MARGIN_S, SHORTEST_S = 0.15, 0.15
# A piece is doubtful if its words' mean probability is under the first, or any word's under the second.
SURE_MEAN, SURE_LEAST = 0.6, 0.15


class Listener(Protocol):
    def words(self, samples: Samples, sample_rate: int) -> list[HeardWord]: ...


class _Piece(NamedTuple):
    audio: Path
    start_s: float
    end_s: float
    samples: Samples
    is_whole: bool  # it is all of its file


def transcribe(files: Sequence[Path], listener: Listener, progress: bool, inform: Report) -> None:
    """Write NAME.txt beside each short recording and NAME.srt beside each long one, unless it is there.

    Text that the recogniser doubts is put in [? brackets], which a build leaves out.
    """
    lengths_s = {}
    for file in files:
        try:
            lengths_s[file] = audio_length(file)[0]
        except RomvoxError:
            continue  # the build reports it
    pieces = (piece for file, length_s in lengths_s.items() for piece in _pieces(file, length_s, inform))
    seconds: dict[bool, float] = defaultdict(float)
    written = []
    with tqdm(
        desc="Transcribing", total=round(sum(lengths_s.values())), unit="s", disable=not progress
    ) as bar:
        for file, heard in itertools.groupby(_heard(pieces, listener), lambda pair: pair[0].audio):
            cues, done_s = list[str](), bar.n
            for piece, words in heard:
                text, is_sure = _judged(words)
                seconds[is_sure] += piece.end_s - piece.start_s
                times = cue_times(piece.start_s, piece.end_s, ",")
                cues.append(f"{text}\n" if piece.is_whole else f"{len(cues) + 1}\n{times}\n{text}\n\n")
                bar.update(int(done_s + piece.end_s) - bar.n)
            path = file.with_suffix(".txt" if piece.is_whole else ".srt")
            if not path.exists():
                write_text(path, "".join(cues))
                written.append(path)
    if written:
        others = f" and {len(written) - 1} more" * (len(written) > 1)
        inform(
            f"wrote {written[0]}{others}; {clock(seconds[False])} of {clock(sum(seconds.values()))} is "
            f"doubtful, and marked {DOUBT} so]. Correct the text and build again: it is never overwritten"
        )


def _pieces(file: Path, length_s: float, inform: Report) -> Iterator[_Piece]:
    try:
        if length_s <= WINDOW_S:
            yield _Piece(file, 0, length_s, soxr.resample(*read_audio(file), SAMPLE_RATE), True)
            return
        with open_audio(file) as audio:
            spans_s = list(_between_pauses(hear(audio).speech))
        with open_audio(file) as audio:
            for (start_s, end_s), samples in zip(spans_s, read_spans(audio, spans_s), strict=True):
                yield _Piece(
                    file, start_s, end_s, soxr.resample(samples, audio.sample_rate, SAMPLE_RATE), False
                )
    except RomvoxError as error:
        inform(f"not transcribed: {error}")


def _between_pauses(speech: Mask) -> Iterator[tuple[float, float]]:
    """Yield the start and end of each stretch of speech. One that is too long is cut at its longest pause."""
    pending = stretches(speech, round(PAUSE_S / FRAME_S)).tolist()[::-1]
    while pending:
        start, stop = pending.pop()
        if (stop - start) * FRAME_S > WINDOW_S - 2 * MARGIN_S:
            longest = int((WINDOW_S - 2 * MARGIN_S) / FRAME_S)
            pauses = stretches(~speech[start + longest // 4 : start + longest]) + start + longest // 4
            low, high = pauses[np.diff(pauses).argmax()].tolist() if len(pauses) else (start + longest,) * 2
            pending += [[high, stop], [start, low]]
        elif (stop - start) * FRAME_S >= SHORTEST_S:
            yield max(start * FRAME_S - MARGIN_S, 0), stop * FRAME_S + MARGIN_S


def _heard(pieces: Iterable[_Piece], listener: Listener) -> Iterator[tuple[_Piece, list[HeardWord]]]:
    window: list[_Piece] = []
    for piece in itertools.chain(pieces, [None]):
        length_s = sum(len(each.samples) / SAMPLE_RATE + GAP_S for each in window)
        if window and (piece is None or length_s + len(piece.samples) / SAMPLE_RATE > WINDOW_S):
            gap = round(GAP_S * SAMPLE_RATE)
            padded = [
                np.pad(each.samples / (np.abs(each.samples).max(initial=0) + 1e-3), (0, gap))
                for each in window
            ]
            ends_s = np.cumsum([len(each) for each in padded]) / SAMPLE_RATE - GAP_S / 3
            words = listener.words(np.concatenate(padded) / 2, SAMPLE_RATE)
            # A word's start is often put in the silence before it, so its end counts for more.
            owners = np.searchsorted(
                ends_s[:-1], [word.end_s - min(word.end_s - word.start_s, 0.4) / 2 for word in words]
            )
            for index, each in enumerate(window):
                yield each, [word for word, owner in zip(words, owners, strict=True) if owner == index]
            window = []
        window += [piece] if piece else []


def _judged(words: Sequence[HeardWord]) -> tuple[str, bool]:
    """Return a piece's text, marked if it is doubtful, and whether it is sure."""
    text = " ".join("".join(word.text for word in words).replace("[", "").replace("]", "").split())
    chances = [word.probability for word in words] or [0]
    is_sure = bool(np.mean(chances) >= SURE_MEAN and min(chances) >= SURE_LEAST)
    return text if is_sure else f"{DOUBT} {text}]", is_sure
