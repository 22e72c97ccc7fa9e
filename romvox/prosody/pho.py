"""MBROLA's .pho format: a line for each phone, with its milliseconds and (percent, Hz) pitch points.

What the format cannot hold (stress, words, marks) goes on `;;` lines, which MBROLA passes over.
"""

import io
import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import accumulate, pairwise, zip_longest
from typing import NamedTuple
from urllib.parse import quote, unquote

from romvox.engine import Speaker
from romvox.errors import RomvoxError, check_range
from romvox.io.tables import read_layers
from romvox.packs import Pack, pack_or_common
from romvox.phones import PAUSE, SOUNDS, is_vowel, sound_of
from romvox.prosody.timeline import FASTEST, HIGHEST_HZ, LEAD_S, LOWEST_HZ, SLOWEST, between
from romvox.text.word import LONGEST_PAUSE_S
from romvox.utterance import Phone, SpokenWord, Utterance

FLUSH = "#"
LONGEST_LINE = 100_000
RATIO_RANGE = (0.05, 20.0)
VOLUME_RANGE = (0.0, 16.0)
CUT_AT_PAUSE_S = 5.0  # an utterance with this much speech ends at its next pause
CUT_ANYWHERE_S = 30.0
CUT_ANYWHERE_PHONES = 2000
INSTANT_S = 1e-4  # a pause that the file leaves out, and the gap between two pitch points at one time

_COMMAND = re.compile(r";;\s*([A-Z]+)\s*(=?)\s*(.*)")
_BRACKETED_POINT = re.compile(r"\(\s*+([^\s(),]++)\s*+,\s*+([^\s(),]++)\s*+\)")
_WORD = re.compile(r"([0-9]{1,12}) ([0-9]{1,12}) ?(.*)")


class Sampa(NamedTuple):
    """The symbols that .pho files have for a language's phones."""

    written: dict[str, str]  # by IPA symbol
    read: dict[str, str]  # by SAMPA symbol
    variants: dict[tuple[str, str], str]  # what a phone is read as, by itself and the next phone
    gaps: dict[tuple[str, str], list[str]]  # the rest of each row of `sampa_gaps.txt`, by its first two words

    def spelled(self, phones: list[str]) -> Iterator[tuple[str, str | None]]:
        """Yield each phone's symbol, and any phone of no length that MBROLA needs before it."""
        symbols, before = [self.written.get(phone, phone) for phone in phones], PAUSE
        for symbol, after in zip_longest(symbols, symbols[1:], fillvalue=PAUSE):
            if (row := self.gaps.get(("unless-before", symbol))) and after not in row[1:]:
                symbol = row[0]
            if (row := self.gaps.get(("after", symbol))) and before in row[1:]:
                symbol = row[0]
            row = self.gaps.get(("between", before))
            yield symbol, row[0] if row and symbol in row[1:] else None
            before = symbol


@lru_cache(maxsize=16)
def load_sampa(pack: Pack) -> Sampa:
    """Read the layers of a language's `sampa.txt` and `sampa_gaps.txt`."""
    sampa = Sampa({}, {}, {}, {})
    for line in read_layers(pack, "sampa_gaps.txt"):
        if len(line.words) < 4 or line.words[0] not in ("unless-before", "after", "between"):
            raise line.error("expected unless-before, after or between, and three or more symbols")
        sampa.gaps[line.words[0], line.words[1]] = list(line.words[2:])
    for line in read_layers(pack, "sampa.txt"):
        if len(line.words) < 2:
            raise line.error("expected an IPA symbol, its SAMPA symbol, and any phones that must follow it")
        phone, symbol, *following = line.words
        if unknown := [each for each in (phone, *following) if not sound_of(each)]:
            raise line.error(f"unknown phone {unknown[0][:40]!r}")
        sampa.written[phone] = symbol
        if following:
            plain = sampa.read.get(symbol, symbol)
            sampa.variants.update({(plain, after): phone for after in following})
        else:
            sampa.read[symbol] = phone
    return sampa


def format_pho(utterance: Utterance, pack: Pack | None = None) -> str:
    """Return an utterance's lines, ending with a flush, so that several can be joined.

    The symbols come from `pack`, which is otherwise searched for by the utterance's language.
    """
    sampa, phones = load_sampa(pack or pack_or_common(utterance.language)), utterance.phones
    lines = [f";; VOLUME={utterance.volume:g}"] if utterance.volume != 1 else []
    if utterance.voice:
        lines.append(f";; VOICE={_escaped(utterance.voice)}")
    times_s = list(accumulate((phone.duration_s for phone in phones), initial=0.0))
    points = deque(_closed_contour(utterance, times_s))
    marks = deque(utterance.marks)
    word = -1
    for index, (written, filler) in enumerate(sampa.spelled([phone.symbol for phone in phones])):
        phone, (start_s, end_s) = phones[index], times_s[index : index + 2]
        lines += [f"{filler} 0"] if filler else []
        while marks and marks[0][0] < (start_s + end_s) / 2:
            lines.append(f";; MARK={_escaped(marks.popleft()[1])}")
        if phone.word not in (word, -1):
            spoken = utterance.words[phone.word]
            lines.append(f";; WORD={spoken.start} {spoken.end} {_escaped(spoken.text)}")
        word = phone.word
        plain = sampa.read.get(written, written)
        following = phones[index + 1].symbol if index + 1 < len(phones) else PAUSE
        if phone.symbol in SOUNDS and sampa.variants.get((plain, following), plain) != phone.symbol:
            lines.append(f";; IPA={phone.symbol}")
        if phone.stressed:
            lines.append(";; STRESS")
        fields = [written, _decimal(1000 * phone.duration_s)]
        # A point on a boundary goes to the vowel, where a reader of the file looks for it.
        limit_s = end_s + (1e-9 if is_vowel(phone.symbol) or following == PAUSE else -1e-9)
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


def read_pho(
    text: str | Iterable[str], speaker: Speaker, *, name: str = "text", rate: float = 1.0, pitch: float = 1.0
) -> Iterator[Utterance]:
    """Yield the utterances of a file's text, which may come in pieces, as soon as each is complete.

    A symbol is one of the speaker's own phones, or else SAMPA. `rate` and `pitch` are factors, and
    messages call the file `name`.
    """
    check_range("rate", rate, SLOWEST, FASTEST)
    check_range("pitch", pitch, 0.1, 10.0)
    return _Reader(speaker, rate, pitch).read(_lines([text] if isinstance(text, str) else text), name)


def _lines(pieces: Iterable[str]) -> Iterator[str]:
    rest = ""
    for piece in pieces:
        for line in io.StringIO(piece):
            rest += line
            if rest.endswith("\n") or len(rest) > LONGEST_LINE:
                yield rest
                rest = ""
    yield rest


def _number(text: str, what: str, low: float, high: float) -> float:
    try:
        value = float(text)
    except ValueError:
        advice = ": write decimals with a point" if re.fullmatch(r"\d+,\d+", text) else ""
        raise RomvoxError(f"{what} is {text[:40]!r}, not a number{advice}") from None
    check_range(what, value, low, high)
    return value


@dataclass(slots=True)
class _Draft:
    """An utterance so far."""

    phones: list[Phone] = field(default_factory=list)
    exact: set[int] = field(default_factory=set)  # phones whose IPA was given
    pitch: list[tuple[float, float]] = field(default_factory=list)
    words: list[SpokenWord] = field(default_factory=list)
    marks: list[tuple[float, str]] = field(default_factory=list)
    length_s: float = 0.0
    speech_s: float = 0.0

    def add(self, phone: Phone) -> None:
        self.phones.append(phone)
        self.length_s += phone.duration_s
        self.speech_s += 0 if phone.symbol == PAUSE else phone.duration_s


class _Reader:
    def __init__(self, speaker: Speaker, rate: float, pitch: float) -> None:
        self._speaker, self._rate, self._pitch = speaker, rate, pitch
        self._sampa = load_sampa(speaker.pack or pack_or_common(speaker.language))
        self._flush, self._ratios = FLUSH, {"T": 1.0, "F": 1.0}
        self._draft = _Draft()
        self._last_hz: float | None = None
        self._volume, self._voice = 1.0, ""
        self._word: SpokenWord | None = None
        self._next: dict[str, str] = {}  # what `;;` lines said of the next phone

    def read(self, lines: Iterable[str], name: str) -> Iterator[Utterance]:
        for number, line in enumerate(lines, 1):
            try:
                if len(line) > LONGEST_LINE:
                    raise RomvoxError(f"a line longer than {LONGEST_LINE:,} characters")
                finished = self._line(line.lstrip("\ufeff").strip())
            except RomvoxError as error:
                raise RomvoxError(f"{name}:{number}: {error}") from None
            if finished:
                yield finished
        if finished := self._finish():
            yield finished

    def _line(self, line: str) -> Utterance | None:
        if line.startswith(";"):
            if command := _COMMAND.match(line):
                self._command(*command.groups())
            return None
        fields = line.partition(";")[0].split(maxsplit=1)
        if not fields:
            return None
        if line.startswith(self._flush) and (len(fields) == 1 or fields[0] not in self._speaker.phones):
            finished = self._finish()
            self._volume, self._voice, self._word = 1.0, "", None
            return finished
        return self._phone(fields[0], _BRACKETED_POINT.sub(r" \1 \2 ", "".join(fields[1:])).split())

    def _command(self, command: str, equals: str, value: str) -> None:
        if command in self._ratios and equals:
            ratio = value.partition(";")[0].strip()
            self._ratios[command] = _number(ratio, f"the ratio {command}", *RATIO_RANGE)
        elif command == "FLUSH" and value:
            self._flush = value.split()[0]
        elif command in ("STRESS", "IPA"):
            self._next[command] = value
        elif command == "WORD" and (word := _WORD.match(value)):
            self._word = SpokenWord(unquote(word[3]), int(word[1]), int(word[2]))
            self._next[command] = ""
        elif command == "MARK":
            self._draft.marks.append((self._draft.length_s, unquote(value)))
        elif command == "VOLUME":
            self._volume = _number(value, "the volume", *VOLUME_RANGE)
        elif command == "VOICE":
            self._voice = unquote(value)

    def _symbol(self, written: str) -> str:
        own = self._speaker.phones
        for symbol in (written, self._sampa.read.get(written), unicodedata.normalize("NFC", written)):
            if symbol == PAUSE or (symbol and symbol in own):
                return symbol
        sound = sound_of(written) if not written.isascii() else None
        if sound and sound.parts and own.issuperset(sound.parts):  # the engine finds the nearest that it has
            return written
        known = " ".join(sorted({PAUSE} | {self._sampa.written.get(phone, phone) for phone in own}))
        raise RomvoxError(f"unknown phone {written[:40]!r}: this voice takes {known}")

    def _phone(self, written: str, numbers: list[str]) -> Utterance | None:
        told, self._next = self._next, {}
        exact = told.get("IPA") in self._speaker.phones
        symbol = told["IPA"] if exact else self._symbol(written)
        if not numbers:
            raise RomvoxError(f"the phone {written[:40]!r} has no duration")
        time_ratio = self._ratios["T"]
        milliseconds = _number(numbers[0], "the duration in ms", 0, 1000 * LONGEST_PAUSE_S / time_ratio)
        duration_s = milliseconds * time_ratio / self._rate / 1000
        points = _pitch_points(numbers[1:], symbol == PAUSE)

        finished = self._cut(symbol)
        draft = self._draft
        if symbol == PAUSE:
            self._word = None
        elif not draft.phones:
            draft.add(Phone(PAUSE, INSTANT_S))
        for percent, hz in points:
            time_s = draft.length_s + duration_s * percent / 100
            self._last_hz = self._scaled(hz)
            if draft.pitch and time_s < draft.pitch[-1][0] + INSTANT_S / 2:
                if self._last_hz == draft.pitch[-1][1]:
                    continue
                time_s = draft.pitch[-1][0] + INSTANT_S / 2
            draft.pitch.append((time_s, self._last_hz))
        if self._word and ("WORD" in told or not draft.words):
            draft.words.append(self._word)
        if duration_s > 0:
            if exact:
                draft.exact.add(len(draft.phones))
            draft.add(Phone(symbol, duration_s, "STRESS" in told, len(draft.words) - 1 if self._word else -1))
        return finished

    def _scaled(self, hz: float) -> float:
        return min(max(hz * self._ratios["F"] * self._pitch, LOWEST_HZ), HIGHEST_HZ)

    def _cut(self, symbol: str) -> Utterance | None:
        """End a long utterance before the phone `symbol`, in a pause if there is one."""
        draft = self._draft
        if not draft.phones:
            return None
        paused = draft.phones[-1].symbol == PAUSE
        if paused and symbol != PAUSE and draft.speech_s >= CUT_AT_PAUSE_S:
            pause_s = draft.phones.pop().duration_s
            lead_s = min(LEAD_S, pause_s / 2)
            draft.phones.append(Phone(PAUSE, pause_s - lead_s))
            draft.length_s -= lead_s
            finished = self._finish()
            self._draft.add(Phone(PAUSE, lead_s))
            return finished
        length_s = draft.length_s if symbol == PAUSE else draft.speech_s
        overlong = length_s >= CUT_ANYWHERE_S or len(draft.phones) >= CUT_ANYWHERE_PHONES
        return self._finish() if overlong and (paused or symbol != PAUSE) else None

    def _finish(self) -> Utterance | None:
        draft = self._draft
        if not draft.phones:
            return None
        self._draft = _Draft()
        phones = draft.phones
        if phones[-1].symbol != PAUSE:
            phones.append(Phone(PAUSE, INSTANT_S))
        for index, (phone, following) in enumerate(pairwise(phones)):
            variant = self._sampa.variants.get((phone.symbol, following.symbol))
            if variant and variant in self._speaker.phones and index not in draft.exact:
                phones[index] = replace(phone, symbol=variant)
        pitch = draft.pitch or [(0.0, self._last_hz or self._scaled(self._speaker.f0_hz))]
        marks = tuple((min(time_s, draft.length_s), name) for time_s, name in draft.marks)
        language, words = self._speaker.language, tuple(draft.words)
        return Utterance(
            language, tuple(phones), tuple(pitch), words, marks, self._volume, self._voice or None
        )


def _pitch_points(numbers: list[str], in_pause: bool) -> list[tuple[float, float]]:
    """Return (percent, Hz) in order. Some tools write 0 Hz for none, or a few in a pause: those go."""
    points = []
    for position, frequency in zip_longest(numbers[::2], numbers[1::2]):
        percent = _number(position, "a pitch point's position in percent", 0, 100)
        if frequency is None:
            raise RomvoxError(f"the pitch point at {percent:g}% has no frequency")
        if in_pause and _number(frequency, "the pitch in Hz", 0, HIGHEST_HZ) < LOWEST_HZ:
            continue
        if frequency.strip("0.") or "0" not in frequency:
            points.append((percent, _number(frequency, "the pitch in Hz", LOWEST_HZ, HIGHEST_HZ)))
    return sorted(points, key=lambda point: point[0])
