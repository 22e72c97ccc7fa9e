"""MBROLA's .pho format: a line for each phone, with its milliseconds and (percent, Hz) pitch points.

What the format cannot hold (stress, words, marks) goes on `;;` lines, which MBROLA passes over.
"""

import re
from collections import deque
from itertools import accumulate
from urllib.parse import quote

from romvox.phones import PAUSE, SOUNDS, VOWELS
from romvox.prosody.assembly import between
from romvox.text.pho_reading import FLUSH, read_pho
from romvox.text.sampa import load_sampa
from romvox.utterance import Utterance

__all__ = ["format_pho", "read_pho"]


def format_pho(utterance: Utterance) -> str:
    """Return an utterance's lines, ending with a flush, so that several can be joined."""
    sampa, phones = load_sampa(utterance.language), utterance.phones
    lines = [f";; VOLUME={utterance.volume:g}"] if utterance.volume != 1 else []
    if utterance.voice:
        lines.append(f";; VOICE={_escaped(utterance.voice)}")
    times_s = list(accumulate((phone.duration_s for phone in phones), initial=0.0))
    points = deque(_closed_contour(utterance, times_s))
    marks = deque(utterance.marks)
    word = -1
    for index, phone in enumerate(phones):
        start_s, end_s = times_s[index : index + 2]
        while marks and marks[0][0] < (start_s + end_s) / 2:
            lines.append(f";; MARK={_escaped(marks.popleft()[1])}")
        if phone.word not in (word, -1):
            spoken = utterance.words[phone.word]
            lines.append(f";; WORD={spoken.start} {spoken.end} {_escaped(spoken.text)}")
        word = phone.word
        written = sampa.written.get(phone.symbol, phone.symbol)
        plain = sampa.read.get(written, written)
        following = phones[index + 1].symbol if index + 1 < len(phones) else PAUSE
        if phone.symbol in SOUNDS and sampa.variants.get((plain, following), plain) != phone.symbol:
            lines.append(f";; IPA={phone.symbol}")
        if phone.stressed:
            lines.append(";; STRESS")
        fields = [written, _decimal(1000 * phone.duration_s)]
        # A point on a boundary goes to the vowel, where a reader of the file looks for it.
        limit_s = end_s + (1e-9 if phone.symbol in VOWELS or following == PAUSE else -1e-9)
        while points and points[0][0] < limit_s:
            time_s, hz = points.popleft()
            share = (time_s - start_s) / phone.duration_s if phone.duration_s else 0.0
            fields += [_decimal(100 * min(max(0.0, share), 1.0)), _decimal(hz)]
        lines.append(" ".join(fields))
    lines += [f";; MARK={_escaped(name)}" for _, name in marks]
    return "\n".join([*lines, FLUSH, ""])


def _closed_contour(utterance: Utterance, times_s: list[float]) -> list[tuple[float, float]]:
    """Give the pitch a point at each end of the speech: MBROLA drifts to its own pitch beyond the last."""
    spoken = [index for index, phone in enumerate(utterance.phones) if phone.symbol != PAUSE]
    if not spoken or not utterance.pitch:
        return []
    return between(utterance.pitch, times_s[spoken[0]], times_s[spoken[-1] + 1])


def _decimal(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _escaped(text: str) -> str:
    return re.sub(r"[%\s\x00-\x1f]", lambda match: quote(match[0]), text)
