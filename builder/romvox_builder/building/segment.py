"""Give every recording a segmentation, from its labels or by alignment, and find those that do not match."""

from collections.abc import Callable, Sequence

import numpy as np

from romvox.phones import PAUSE
from romvox_builder.alignment.aligner import Aligner, Alignment
from romvox_builder.alignment.chain import Slot
from romvox_builder.building.readings import Reading
from romvox_builder.building.spectra import HOP_S
from romvox_builder.building.takes import Take
from romvox_builder.building.transcript import Segmentation, expected_slots, labelled, labelled_slots

# A transcript is wrong when its misfit is this many robust deviations above the usual, on a log scale.
MISMATCH_DEVIATIONS = 3.5
MIN_SPREAD = 0.2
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
        results |= _without_mismatches(aligned)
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
    """Return the misfit a second of speech. Words that were said but not written count through the pauses."""
    durations_s = np.diff(segmentation.bounds_s)
    spoken = np.array(segmentation.symbols) != PAUSE
    return float(segmentation.misfit @ durations_s / max(durations_s[spoken].sum(), HOP_S))


def _without_mismatches(aligned: dict[int, Segmentation | None]) -> dict[int, Segmentation | str]:
    misfits = {index: np.log(speech_misfit(found) + 1e-3) for index, found in aligned.items() if found}
    values = np.array(list(misfits.values()) or [0.0])
    usual = np.median(values)
    limit = usual + MISMATCH_DEVIATIONS * max(1.48 * np.median(np.abs(values - usual)), MIN_SPREAD)
    return {
        index: found if found and misfits[index] <= limit else MISMATCH for index, found in aligned.items()
    }
