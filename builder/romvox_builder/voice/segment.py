"""Give every recording a segmentation, from its labels or by alignment, and find those that do not match."""

from collections.abc import Callable, Sequence

import numpy as np

from romvox.dsp.spectra import HOP_S, level_db
from romvox.errors import warn
from romvox.phones import PAUSE
from romvox_builder.alignment.aligner import Aligner, Alignment
from romvox_builder.alignment.chain import Slot
from romvox_builder.voice.readings import Reading
from romvox_builder.voice.takes import Take
from romvox_builder.voice.transcript import Segmentation, expected_slots, labelled, labelled_slots

MISMATCH_RATIO = 4.0  # to the corpus's usual misfit; swapped transcripts score 5 and more, odd takes up to 3
MIN_USUAL_MISFIT = 0.25  # a tiny corpus is fitted too well to set the standard
MAX_USUAL_MISFIT = 1.1  # sound corpora score about 0.5, and one with every line wrong 1.7
VOWEL_DB = -8.0  # a pause that holds `MAX_UNWRITTEN_S` of sound this loud holds words
MAX_UNWRITTEN_S = 0.3
LABEL_OVERRUN_S = 0.1  # labels may run this far past the audio's end
MISMATCH = "the transcript does not match the audio"


def segment(
    readings: Sequence[Reading], realign: bool, on_step: Callable[[], object]
) -> list[Segmentation | str]:
    """Return each reading's segmentation, or why it has none."""
    given = [
        labelled(r.recording.labels, r.recording.halves) if r.recording.labels else None for r in readings
    ]
    results: dict[int, Segmentation | str] = {
        index: _checked(labels, readings[index].take)
        for index, labels in enumerate(given)
        if labels and (labels.halves or not realign)
    }
    if len(results) < len(readings):
        scripts = {
            index: labelled_slots(labels) if labels else expected_slots(reading.sentences)
            for index, (reading, labels) in enumerate(zip(readings, given, strict=True))
            if not reading.recording.halves
        }
        aligner = Aligner(slot.symbol for slots, _ in scripts.values() for slot in slots)
        aligner.train(
            [(readings[index].take.spectra_db, slots) for index, (slots, _) in scripts.items()], on_step
        )
        aligned = {
            index: _segmentation(aligner.align(readings[index].take.spectra_db, slots), slots, stressed)
            for index, (slots, stressed) in scripts.items()
            if index not in results
        }
        results |= _without_mismatches(aligned, readings)
    return [results[index] for index in range(len(readings))]


def _checked(labels: Segmentation, take: Take) -> Segmentation | str:
    length_s = len(take.spectra_db) * HOP_S
    if labels.bounds_s[-1] > length_s + LABEL_OVERRUN_S:
        return f"its labels run to {labels.bounds_s[-1]:.2f} s, but the audio ends at {length_s:.2f} s"
    np.clip(labels.bounds_s, 0, length_s, out=labels.bounds_s)
    return labels


def _segmentation(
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


def speech_misfit(segmentation: Segmentation) -> float:
    """Average the phones' misfits, in a way that a single odd phone moves little."""
    return float(np.sqrt(segmentation.misfit[np.array(segmentation.symbols) != PAUSE]).mean() ** 2)


def _unwritten_s(segmentation: Segmentation, take: Take) -> float:
    loud_s = (np.flatnonzero(level_db(take.spectra_db) > VOWEL_DB) + 0.5) * HOP_S
    pause = np.array(segmentation.symbols) == PAUSE
    return float(np.diff(np.searchsorted(loud_s, segmentation.bounds_s))[pause].sum() * HOP_S)


def _without_mismatches(
    aligned: dict[int, Segmentation | None], readings: Sequence[Reading]
) -> dict[int, Segmentation | str]:
    misfits = {index: speech_misfit(found) for index, found in aligned.items() if found}
    usual = float(np.median([*misfits.values()] or 0))
    if usual > MAX_USUAL_MISFIT:
        warn("most transcripts fit their audio poorly: are they in the right order, and the right language?")
    limit = MISMATCH_RATIO * max(usual, MIN_USUAL_MISFIT)

    def verdict(index: int, found: Segmentation | None) -> Segmentation | str:
        if found is None or misfits[index] > limit:
            return MISMATCH
        if _unwritten_s(found, readings[index].take) > MAX_UNWRITTEN_S:
            return f"{MISMATCH}: more is said than is written"
        return found

    return {index: verdict(index, found) for index, found in aligned.items()}
