"""Turn pronounced sentences into utterances: phrasing, then durations, then intonation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from romvox.engine import Speaker
from romvox.errors import RomvoxError, check_range
from romvox.packs import Pack, pack_or_common
from romvox.phones import PAUSE
from romvox.prosody import haste
from romvox.prosody.cues import make_cues, performed
from romvox.prosody.habits import with_habits
from romvox.prosody.intonation import natural_contour, paper_contour
from romvox.prosody.phrasing import Group, phrases_of, split_groups
from romvox.prosody.tables import duration_model, load_prosody
from romvox.prosody.timeline import FASTEST, LEAD_S, SEAM_S, SLOWEST, assemble, lay_out
from romvox.text.word import Sentence, Word
from romvox.utterance import Phone, Utterance

INTONATIONS = ("natural", "paper", "flat")


def plan(
    sentences: Iterable[Sentence],
    speaker: Speaker,
    *,
    rate: float = 1.0,
    pitch: float = 1.0,
    intonation: str = "natural",
    pack: Pack | None = None,
) -> Iterator[Utterance]:
    """Yield an utterance for each phrase, beginning and ending with a pause, as sentences arrive.

    `rate` and `pitch` are factors of the speaker's own, and `intonation` is one of `INTONATIONS`.
    The tables come from `pack`, which is otherwise searched for by the speaker's language.
    A word with no phones is silent: it only carries its marks and its explicit pause.
    """
    check_range("rate", rate, SLOWEST, FASTEST)
    check_range("pitch", pitch, 0.1, 10.0)
    if intonation not in INTONATIONS:
        raise RomvoxError(f"unknown intonation {intonation!r}: choose from {', '.join(INTONATIONS)}")
    planner = _Planner(
        pack or speaker.pack or pack_or_common(speaker.language), speaker, rate, pitch, intonation
    )
    return (utterance for sentence in sentences for utterance in planner.sentence(sentence))


class _Planner:
    def __init__(self, pack: Pack, speaker: Speaker, rate: float, pitch: float, intonation: str) -> None:
        self.table, self.model = load_prosody(pack), duration_model(pack, speaker.durations)
        self.language, self.f0_hz = speaker.language, speaker.f0_hz * pitch
        self.rate, self.intonation = rate, intonation
        self.performer = speaker.performer if intonation == "natural" else None
        if speaker.phrasing and intonation == "natural":
            self.table = with_habits(self.table, speaker.phrasing)
        self.lead_s = 0.0  # what the last utterance left of its pause for the next one

    def sentence(self, sentence: Sentence) -> Iterator[Utterance]:
        words: list[Word] = []
        marks: tuple[str, ...] = ()
        for word in sentence:
            if word.pronunciation and word.pronunciation.phones:
                words.append(replace(word, marks=marks + word.marks) if marks else word)
                marks = ()
                continue
            marks += word.marks
            if word.pause_s:
                if words:
                    last = words[-1]  # its own pause gives way to the explicit one
                    words[-1] = replace(
                        last, punctuation=last.punctuation or ",", pause_s=last.pause_s or 0.0
                    )
                yield from self._speech(words)
                yield self._silence(word, word.pause_s, marks)
                words, marks = [], ()
            elif words and word.punctuation:
                words[-1] = replace(words[-1], punctuation=word.punctuation)
        yield from self._speech(words)
        if marks:
            yield self._silence(sentence[-1], SEAM_S, marks)

    def _silence(self, word: Word, duration_s: float, marks: tuple[str, ...]) -> Utterance:
        timed = tuple((0.0, name) for name in marks)
        phones = (Phone(PAUSE, duration_s),)
        return Utterance(
            self.language,
            phones,
            ((0.0, self.f0_hz),),
            (),
            timed,
            word.style.volume if word.style.bleeped else 1.0,
            word.style.voice,
            bleeped=word.style.bleeped,
        )

    def _speech(self, words: list[Word]) -> Iterator[Utterance]:
        groups = split_groups(words, self.table)
        first = 0
        for phrase in phrases_of(groups):
            timeline = lay_out(phrase, self.model, self.rate, self.lead_s or LEAD_S / self.rate)
            performance = None
            if self.performer and not (timeline.styled and any(w.style.voice for w, _ in timeline.words)):
                performance = self.performer(make_cues(phrase, timeline, self.table, not first))
                timeline, contour = performed(timeline, performance)
            elif self.intonation == "natural":
                contour = natural_contour(phrase, timeline, self.table, self.rate, not first)
            elif self.intonation == "paper":
                contour = paper_contour(groups, first, timeline)
            else:
                contour = [(0.0, 1.0)]
            closing_s = self._closing_pause_s(phrase[-1])
            if self.rate > haste.FROM_RATE and self.intonation == "natural":
                is_explicit = phrase[-1].words[-1][0].pause_s is not None
                timeline, contour, closing_s = haste.hastened(
                    timeline, contour, closing_s, self.rate, is_explicit
                )
            yield from assemble(self.language, timeline, contour, self.f0_hz, closing_s, performance)
            first += len(timeline.words)

    def _closing_pause_s(self, group: Group) -> float:
        """Share the pause after a group between its utterance and the next."""
        word = group.words[-1][0]
        pause_s = word.pause_s
        if pause_s is None:
            pauses = self.table.pauses
            pause_s = pauses.get("¶" if word.ends_paragraph else group.pause, pauses[","]) / max(
                self.rate * word.style.rate, SLOWEST
            )
        pause_s = max(pause_s, 2 * SEAM_S)
        self.lead_s = min(LEAD_S / self.rate, pause_s / 2)
        return pause_s - self.lead_s
