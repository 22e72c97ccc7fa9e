"""Find each recording's phones in time, from its labels or by forced alignment, and its words among them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

import numpy as np

from romvox.dsp.arrays import Doubles, Floats
from romvox.dsp.spectra import HOP_S, level_db
from romvox.io.praat import Interval
from romvox.phones import PAUSE, STRESS, is_vowel
from romvox.text.word import Pronunciation, Sentence, Word
from romvox_builder.alignment import FRAME_S, Aligner, Alignment, Slot
from romvox_builder.voice.checking import CheckedRecording
from romvox_builder.voice.takes import Take

PAUSE_AT_PUNCTUATION, PAUSE_BETWEEN_WORDS = 0.6, 0.03  # the chances that the speaker paused there
MISMATCH_RATIO = 4.0  # to the corpus's usual misfit; swapped transcripts score 5 and more, odd takes up to 3
MIN_USUAL_MISFIT = 0.25  # a tiny corpus is fitted too well to set the standard
VOWEL_DB, MAX_UNWRITTEN_S = -8.0, 0.3  # pauses that hold more sound than this, this loud, hold words
LABEL_OVERRUN_S = 0.1  # labels may run this far past the audio's end
BEFORE_VOICING_S = 0.008  # a vowel after a pause starts this long before its first closure
LARGEST_DELAY = 0.6  # of that vowel; if its voicing starts later, it is whispered
VARIANT_ROUNDS = 2  # of choosing variants and learning from the choice
VARIANT_MARGIN = 1.0  # nats by which another variant must fit better than the dictionary's choice
# If many transcripts are wrong, the models learn them too, and they fit too well to be told from the rest.
SUSPECT_RATIO, SUSPECT_SHARE = 2.0, 0.12  # such a corpus has this share of takes with this ratio, or more
SAMPLED_TAKES = 60  # that show whether it is one; a corpus with fewer has too little to spare
MISMATCH = "the transcript does not match the audio"

Example = tuple[Floats, list[Slot]]


@dataclass(frozen=True, slots=True)
class Segmentation:
    """A recording's phones in time. No two pauses are neighbours."""

    symbols: tuple[str, ...]
    stressed: tuple[bool, ...]
    bounds_s: Doubles  # one more than there are phones
    misfit: Doubles  # of each phone to its model; 0 where labels were given
    halves: bool = False  # it runs from the middle of its first phone to the middle of its last

    def intervals(self) -> list[Interval]:
        """Return the phones as a TextGrid's tier has them, with stress marked."""
        rows = zip(self.bounds_s, self.bounds_s[1:], self.symbols, self.stressed, strict=False)
        return [Interval(float(a), float(b), STRESS * stressed + symbol) for a, b, symbol, stressed in rows]


def segment(
    recordings: Sequence[CheckedRecording],
    sample_rate: int,
    realign: bool,
    on_step: Callable[[], object],
    variants: Callable[[Word], list[Pronunciation]] | None = None,
) -> list[Segmentation | str]:
    """Return each recording's segmentation, or else the reason why it has none.

    Labels are used as they are, unless `realign` asks for their times to be found again. `on_step` is
    called after each round of training the aligner, if one is needed. Each aligned word gets the one of
    its `variants` that was said.
    """
    given = [
        _from_labels(r.recording.labels, r.recording.halves) if r.recording.labels else None
        for r in recordings
    ]
    results: dict[int, Segmentation | str] = {
        index: _within_audio(labels, recordings[index].take)
        for index, labels in enumerate(given)
        if labels and (labels.halves or not (realign or recordings[index].recording.realign))
    }
    if len(results) < len(recordings):
        scripts = {
            index: _label_slots(labels) if labels else _text_slots(checked.sentences)
            for index, (checked, labels) in enumerate(zip(recordings, given, strict=True))
            if not checked.recording.halves
        }
        texts = [index for index in scripts if not given[index]]
        words = [word for index in texts for sentence in recordings[index].sentences for word in sentence]
        symbols = {symbol for word in words if variants for said in variants(word) for symbol in said.phones}
        aligner = Aligner(symbols.union(slot.symbol for slots, _ in scripts.values() for slot in slots))

        def examples(indices: Iterable[int]) -> dict[int, Example]:
            return {index: (recordings[index].take.spectra_db, scripts[index][0]) for index in indices}

        aligner.train(list(examples(scripts).values()), on_step)
        learned_from = _relearn_from_matches(aligner, examples(scripts))
        for _ in range(VARIANT_ROUNDS):
            if not variants or not sum(_choose_variants(aligner, recordings[i], variants) for i in texts):
                break
            scripts |= {index: _text_slots(recordings[index].sentences) for index in texts}
            aligner.retrain(list(examples(learned_from).values()))
        aligned = {
            index: _from_alignment(aligner.align(recordings[index].take.spectra_db, slots), slots, stressed)
            for index, (slots, stressed) in scripts.items()
            if index not in results
        }
        for index, found in _without_mismatches(aligned, recordings, learned_from).items():
            closures_s = recordings[index].take.cycles.closures / sample_rate
            results[index] = found if isinstance(found, str) else from_voicing(found, closures_s)
    return [results[index] for index in range(len(recordings))]


# From labels.


def _from_labels(labels: tuple[Interval, ...], halves: bool) -> Segmentation:
    """Return the segmentation that a label file gives."""
    kept = [
        label
        for before, label in zip((None, *labels), labels, strict=False)
        if not (before and before.label == label.label == PAUSE)
    ]
    return Segmentation(
        tuple(label.label.removeprefix(STRESS) or label.label for label in kept),
        tuple(label.label.startswith(STRESS) for label in kept),
        np.array([label.start_s for label in kept] + [labels[-1].end_s]),
        np.zeros(len(kept)),
        halves,
    )


def _within_audio(labels: Segmentation, take: Take) -> Segmentation | str:
    length_s = len(take.spectra_db) * HOP_S
    if labels.bounds_s[-1] > length_s + LABEL_OVERRUN_S:
        return f"its labels run to {labels.bounds_s[-1]:.2f} s, but the audio ends at {length_s:.2f} s"
    np.clip(labels.bounds_s, 0, length_s, out=labels.bounds_s)
    return labels


# By alignment.


def _text_slots(sentences: list[Sentence]) -> tuple[list[Slot], list[bool]]:
    """Return the phones of a text with a possible pause after each word, and which are stressed."""
    slots, stressed = [Slot(PAUSE, 0.5)], [False]
    for word in (word for sentence in sentences for word in sentence if _phones(word)):
        slots += [Slot(symbol) for symbol, _ in _phones(word)]
        slots.append(Slot(PAUSE, PAUSE_AT_PUNCTUATION if word.punctuation else PAUSE_BETWEEN_WORDS))
        stressed += [stress for _, stress in _phones(word)] + [False]
    return slots, stressed


def _relearn_from_matches(aligner: Aligner, examples: dict[int, Example]) -> Collection[int]:
    """If many takes fit badly, train `aligner` further on the others. Return those that it learns from."""

    def misfits(indices: Iterable[int]) -> Doubles:
        found = (
            _from_alignment(aligner.align(*examples[i]), examples[i][1], [False] * len(examples[i][1]))
            for i in indices
        )
        return np.array([speech_misfit(each) if each else np.inf for each in found])

    indices = np.array(list(examples))
    if len(indices) < SAMPLED_TAKES:
        return examples.keys()
    sample = misfits(indices[:: len(indices) // SAMPLED_TAKES])
    limit = SUSPECT_RATIO * max(np.median(sample), MIN_USUAL_MISFIT)
    if np.mean(sample > limit) < SUSPECT_SHARE:
        return examples.keys()
    for _ in range(2):
        trusted = indices[misfits(indices) <= limit].tolist()
        aligner.retrain([examples[index] for index in trusted])
    return dict.fromkeys(trusted).keys()


def _choose_variants(
    aligner: Aligner, checked: CheckedRecording, variants: Callable[[Word], list[Pronunciation]]
) -> int:
    """Give each word the variant that best fits its stretch of the recording. Return how many changed."""
    words = [word for sentence in checked.sentences for word in sentence if _phones(word)]
    choices = [variants(word) for word in words]
    if all(
        len(each) == 1 and each[0] == word.pronunciation for word, each in zip(words, choices, strict=True)
    ):
        return 0
    slots, _ = _text_slots(checked.sentences)
    alignment = aligner.align(checked.take.spectra_db, slots)
    if alignment is None:
        return 0
    surprise = aligner.surprise(checked.take.spectra_db)
    frames = np.rint(np.append(0, np.cumsum(alignment.durations_s)) / FRAME_S).astype(int)
    changed, end = 0, 0
    for word, each in zip(words, choices, strict=True):
        start, end = end + 1, end + 1 + len(_phones(word))
        best = 0
        if len(each) > 1:
            # The stretch takes in the pause and the phone on either side, whose edges may have to move.
            low, high = max(start - 2, 0), min(end + 2, len(slots))
            costs = [
                aligner.cost(
                    surprise[frames[low] : frames[high]],
                    [*slots[low:start], *map(Slot, said.phones), *slots[end:high]],
                )
                for said in each
            ]
            best = int(np.argmin([costs[0] - VARIANT_MARGIN, *costs[1:]]))
        changed += best > 0
        word.pronunciation = each[best]
    return changed


def from_voicing(segmentation: Segmentation, closures_s: Doubles) -> Segmentation:
    """Start each vowel that follows a pause where its voicing starts.

    The aligner gives such a vowel the breath before it, which would be timed as part of the vowel.
    """
    bounds_s, symbols = segmentation.bounds_s.copy(), segmentation.symbols
    closures_s = np.append(closures_s, np.inf)
    for index in range(1, len(symbols)):
        if symbols[index - 1] == PAUSE and is_vowel(symbols[index]):
            start_s, end_s = bounds_s[index : index + 2]
            voiced_s = closures_s[np.searchsorted(closures_s, start_s - BEFORE_VOICING_S)] - BEFORE_VOICING_S
            if start_s < voiced_s < start_s + LARGEST_DELAY * (end_s - start_s):
                bounds_s[index] = voiced_s
    return replace(segmentation, bounds_s=bounds_s)


def _label_slots(segmentation: Segmentation) -> tuple[list[Slot], list[bool]]:
    """Return a segmentation's phones without their times, with room for a pause at either end."""
    rows = list(zip(map(Slot, segmentation.symbols), segmentation.stressed, strict=True))
    edge = [(Slot(PAUSE, 0.5), False)]
    rows = edge * (rows[0][0].symbol != PAUSE) + rows + edge * (rows[-1][0].symbol != PAUSE)
    return [slot for slot, _ in rows], [stressed for _, stressed in rows]


def _from_alignment(
    alignment: Alignment | None, slots: list[Slot], stressed: list[bool]
) -> Segmentation | None:
    if alignment is None:
        return None
    kept = np.flatnonzero(alignment.durations_s > 0).tolist()
    return Segmentation(
        tuple(slots[index].symbol for index in kept),
        tuple(stressed[index] for index in kept),
        np.append(0, np.cumsum(alignment.durations_s[kept])),
        alignment.misfit[kept],
    )


def _without_mismatches(
    aligned: dict[int, Segmentation | None],
    recordings: Sequence[CheckedRecording],
    learned_from: Collection[int],
) -> dict[int, Segmentation | str]:
    """Replace each segmentation that fits its audio much worse than the others do with the reason."""
    misfits = {index: speech_misfit(found) for index, found in aligned.items() if found}
    usual = float(np.median([misfit for index, misfit in misfits.items() if index in learned_from] or 0))
    limit = MISMATCH_RATIO * max(usual, MIN_USUAL_MISFIT)

    def verdict(index: int, found: Segmentation | None) -> Segmentation | str:
        if found is None or misfits[index] > limit:
            return MISMATCH
        if _unwritten_s(found, recordings[index].take) > MAX_UNWRITTEN_S:
            return f"{MISMATCH}: more is said than is written"
        return found

    return {index: verdict(index, found) for index, found in aligned.items()}


def speech_misfit(segmentation: Segmentation) -> float:
    """Average the phones' misfits, in a way that a single odd phone moves little."""
    return float(np.sqrt(segmentation.misfit[np.array(segmentation.symbols) != PAUSE]).mean() ** 2)


def _unwritten_s(segmentation: Segmentation, take: Take) -> float:
    loud_s = (np.flatnonzero(level_db(take.spectra_db) > VOWEL_DB) + 0.5) * HOP_S
    pause = np.array(segmentation.symbols) == PAUSE
    return float(np.diff(np.searchsorted(loud_s, segmentation.bounds_s))[pause].sum() * HOP_S)


# The words among the phones.


def find_words(sentences: list[Sentence], segmentation: Segmentation) -> list[list[range | None]]:
    """Return, for each word of each sentence, the range of its phones in `segmentation`.

    A word has None where the labels differ from its pronunciation.
    """
    expected = [symbol for sentence in sentences for word in sentence for symbol, _ in _phones(word)]
    spoken = [index for index, symbol in enumerate(segmentation.symbols) if symbol != PAUSE]
    heard = [segmentation.symbols[index] for index in spoken]
    blocks = SequenceMatcher(None, expected, heard, autojunk=False).get_matching_blocks()
    places = {a + step: spoken[b + step] for a, b, size in blocks for step in range(size)}
    found: list[list[range | None]] = []
    done = 0
    for sentence in sentences:
        found.append([])
        for word in sentence:
            count, first = len(_phones(word)), places.get(done, -1)
            whole = count and all(places.get(done + step) == first + step for step in range(count))
            found[-1].append(range(first, first + count) if whole else None)
            done += count
    return found


def word_intervals(sentences: list[Sentence], segmentation: Segmentation) -> list[Interval]:
    """Return the words that `find_words` finds, as a TextGrid's tier has them."""
    bounds = segmentation.bounds_s
    return [
        Interval(float(bounds[span.start]), float(bounds[span.stop]), word.text)
        for sentence, spans in zip(sentences, find_words(sentences, segmentation), strict=True)
        for word, span in zip(sentence, spans, strict=True)
        if span
    ]


def timed_sentences(
    sentences: list[Sentence], segmentation: Segmentation
) -> list[tuple[Sentence, list[float]]]:
    """Return each sentence that was found whole, with the pauses heard, and the seconds of its phones."""
    durations_s = np.diff(segmentation.bounds_s).tolist()
    pauses_s = {i: durations_s[i] for i, symbol in enumerate(segmentation.symbols) if symbol == PAUSE}
    timed = []
    for sentence, spans in zip(sentences, find_words(sentences, segmentation), strict=True):
        found = [span for span in spans if span]
        if len(found) == len(sentence):
            words = [
                replace(word, pause_s=pauses_s.get(span.stop))
                for word, span in zip(sentence, found, strict=True)
            ]
            timed.append((words, [durations_s[index] for span in found for index in span]))
    return timed


def _phones(word: Word) -> list[tuple[str, bool]]:
    said = word.pronunciation
    assert said is not None
    return [(symbol, index == said.stress and not said.weak) for index, symbol in enumerate(said.phones)]
