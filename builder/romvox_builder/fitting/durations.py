"""Durations by context, after Yiourgalis et al.

Put a corpus's labels into nine classes, measure how each context stretches or shortens a phone, and turn
the clear effects into rules.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.arrays import Doubles, Mask
from romvox.errors import Report, RomvoxError
from romvox.io.praat import Interval
from romvox.io.tables import labelled, read_tables
from romvox.phones import AMBIGUOUS, PAUSE, SOUNDS, STRESS
from romvox.prosody.durations import CONTEXT_CLASSES, SILENCE, context_class
from romvox_builder.plotting import BLUE, FAINT, RED, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIDES = ("before", "after")
CONTEXTS = (*CONTEXT_CLASSES, SILENCE)
FEWEST_TOKENS = 10  # for a rule
LEAST_CHANGE = 0.05  # in log duration: less cannot be heard
LEAST_CERTAINTY = 3.0  # standard errors; about 180 rules are tried, so 2 would let several in by chance
MOST_RULES = 50  # as many as the paper has
_REFITS = 5  # rounds in which the chosen rules adjust to each other

# How labels that are not plain IPA symbols usually begin, in narrow IPA, ARPAbet and Festival's sets.
_BEGINNINGS = (
    (r"[aeiouəɨɛɔɪʊɐɑæʌøœ@].*[1ˈ']|[ˈ'\"][aeiouəɨɛɔɪʊɐɑæʌøœ@]", "stressed_vowel"),
    (r"[aeiouəɨɛɔɪʊɐɑæʌøœ@]|yy", "unstressed_vowel"),
    (r"th|[fsxhʃʂɕθç]", "unvoiced_fricative"),
    (r"dh|[vzʒʐʑðɣβ]", "voiced_fricative"),
    (r"jh|[bdgɡɟʤ]", "voiced_stop"),
    (r"[ptkcqʧʦ]", "unvoiced_stop"),
    (r"[mnɲŋɱ]", "nasal"),
    (r"[lrɾɹʁɫʎ]", "liquid"),
    (r"[jwyɥ]", "glide"),
)


class DurationCell(NamedTuple):
    """One subject in one context."""

    subject: str  # a class or a label
    side: str  # "before" if the subject comes before the context
    context: str
    tokens: int
    mean_ms: float
    factor: float  # geometric mean of each token's duration over its phone's inherent one


class DurationRule(NamedTuple):
    """A proposed factor on the durations in one context."""

    name: str  # as in prosody.txt
    factor: float
    tokens: int


@dataclass(frozen=True, slots=True)
class DurationSurvey:
    """Every measurable phone of a corpus, one to an element."""

    labels: NDArray[np.str_]
    classes: NDArray[np.str_]
    neighbours: dict[str, NDArray[np.str_]]  # by side: the class that each phone stands before or after
    durations_ms: Doubles
    stretch: Doubles  # the logarithm of its duration over the inherent one of its label

    def of(self, subject: str) -> Mask:
        """Return which tokens are of the class `subject`, or are that phone, stressed or not."""
        return np.isin(self.classes, [subject]) | np.isin(self.labels, [subject, STRESS + subject])


def read_classes(path: Path) -> dict[str, str]:
    """Return the class of each label, from a file of lines `CLASS: LABEL LABEL ...`."""
    classes: dict[str, str] = {}
    for line in read_tables([path], labelled):
        name, *labels = line.words
        if not name.endswith(":") or name[:-1] not in CONTEXTS:
            raise line.error(f"expected CLASS: LABEL..., with a class of {', '.join(CONTEXTS)}")
        classes |= dict.fromkeys(labels, name[:-1])
    return classes


def classify(
    labels: Iterable[str], given: Mapping[str, str], own_phones: Collection[str], report: Report
) -> dict[str, str]:
    """Return the class of each label that has one, and report those that were guessed or left out.

    A class that is `given` wins. AMBIGUOUS labels are IPA only if they are among the language's `own_phones`.
    """
    classes, guessed, unknown = {PAUSE: SILENCE}, dict[str, list[str]](), []
    for label in sorted(set(labels) - {PAUSE}):
        symbol = label.removeprefix(STRESS)
        if (composed := unicodedata.normalize("NFC", label)) in given:
            classes[label] = given[composed]
        elif symbol in SOUNDS and (label not in AMBIGUOUS or label in own_phones):
            classes[label] = context_class(symbol, symbol != label)
        elif name := next((name for start, name in _BEGINNINGS if re.match(start, label.lower())), None):
            classes[label] = name
            guessed.setdefault(name, []).append(label)
        else:
            unknown.append(label)
    if guessed:
        listed = "; ".join(f"{name}: {' '.join(members[:30])}" for name, members in guessed.items())
        report(f"guessed these classes, which --classes can correct: {listed}")
    if unknown:
        report(f"left out, since --classes gives them no class: {' '.join(unknown[:30])}")
    if "stressed_vowel" not in classes.values():
        report(f"no label is marked as stressed, by {STRESS} or by --classes")
    return classes


def survey(
    recordings: Iterable[Sequence[Interval]],
    classes: Mapping[str, str],
    planned_s: Sequence[Doubles] | None = None,
) -> DurationSurvey:
    """Return the duration and the context of each phone of `recordings` whose label is in `classes`.

    With the `planned_s` of each recording's phones, the stretch is what those leave unexplained, and a
    phone whose plan is NaN is left out.
    """
    rows = []
    for number, phones in enumerate(recordings):
        plans = np.ones(len(phones)) if planned_s is None else planned_s[number]
        kinds = [SILENCE, *(classes.get(phone.label, "") for phone in phones), SILENCE]
        for phone, plan, last, kind, coming in zip(phones, plans, kinds, kinds[1:], kinds[2:], strict=False):
            hidden = kind.endswith("_stop") and last == SILENCE  # its closure is part of the pause
            if kind not in ("", SILENCE) and not hidden and phone.end_s > phone.start_s and plan > 0:
                rows.append((phone.label, kind, coming, last, 1000 * (phone.end_s - phone.start_s), plan))
    if not rows:
        raise RomvoxError("the corpus has no phone of a known class to measure")
    labels, own, before, after, durations_ms, plans = map(np.array, zip(*rows, strict=True))
    _, index, counts = np.unique(labels, return_inverse=True, return_counts=True)
    logs = np.log(durations_ms / plans)
    stretch = logs - (np.bincount(index, logs) / counts)[index]
    return DurationSurvey(labels, own, {"before": before, "after": after}, durations_ms, stretch)


def tabulate(found: DurationSurvey, subjects: Iterable[str]) -> list[DurationCell]:
    """Return each subject as a whole, with the side "always", and then in each context that occurs."""
    contexts = [("always", "", np.True_)] + [
        (side, context, found.neighbours[side] == context) for side in SIDES for context in CONTEXTS
    ]
    cells = []
    for subject in subjects:
        own = found.of(subject)
        for side, context, fits in contexts:
            if count := int((chosen := own & fits).sum()):
                mean_ms, factor = found.durations_ms[chosen].mean(), np.exp(found.stretch[chosen].mean())
                cells.append(DurationCell(subject, side, context, count, float(mean_ms), float(factor)))
    return cells


def propose(found: DurationSurvey, subjects: Iterable[str]) -> tuple[list[DurationRule], float]:
    """Return rules, the strongest first, and the share of the variance of `stretch` that they explain.

    Each is chosen on what the earlier ones leave, so two contexts that go together get one rule.
    """
    contexts = {f"{s}_{context}": found.neighbours[s] == context for s in SIDES for context in CONTEXTS}
    owners = {subject: found.of(subject) for subject in subjects}
    candidates = {
        f"{subject}:{condition}": tokens
        for subject, own in owners.items()
        for condition, fits in contexts.items()
        if len(tokens := np.flatnonzero(own & fits)) >= FEWEST_TOKENS
    }
    left, weights = found.stretch.copy(), dict[str, float]()

    def certainty(name: str) -> float:
        errors = left[candidates[name]]
        if name in weights or abs(errors.mean()) < LEAST_CHANGE:
            return 0.0
        return float(abs(errors.mean()) * np.sqrt(len(errors)) / max(left_spread, 1e-3))

    while candidates and len(weights) < MOST_RULES:
        left_spread = float(left.std())
        best = max(candidates, key=certainty)
        if certainty(best) < LEAST_CERTAINTY:
            break
        weights[best] = 0.0
        for name in [*reversed(weights)] * _REFITS:
            change = float(left[candidates[name]].mean())
            weights[name] += change
            left[candidates[name]] -= change
    explained = 1 - np.square(left).sum() / max(np.square(found.stretch).sum(), 1e-12) if weights else 0.0
    return [DurationRule(n, float(np.exp(w)), len(candidates[n])) for n, w in weights.items()], float(
        explained
    )


def durations_figure(cells: Sequence[DurationCell]) -> "Figure":
    """Return `tabulate`'s mean durations as bars, like the paper's figures 7 and 8, a subject a row."""
    subjects = [list(own) for _, own in groupby(cells, lambda cell: cell.subject)]
    figure = new_figure(9, 0.6 + 2.4 * len(subjects))
    figure.suptitle(
        f"Mean duration in ms (tokens). Red: the mean in all contexts. Grey: under {FEWEST_TOKENS} tokens.",
        size="medium",
    )
    longest_ms = max(cell.mean_ms for cell in cells)
    rows = figure.subplots(len(subjects), len(SIDES), squeeze=False)
    for row, (whole, *others) in zip(rows, subjects, strict=True):
        for axes, side in zip(row, SIDES, strict=True):
            shown = [cell for cell in others if cell.side == side]
            bars = axes.barh(
                [CONTEXTS.index(cell.context) for cell in shown],
                [cell.mean_ms for cell in shown],
                color=[BLUE if cell.tokens >= FEWEST_TOKENS else FAINT for cell in shown],
            )
            for bar, cell in zip(bars, shown, strict=True):
                label = f"{cell.mean_ms:.0f} ({cell.tokens})"
                axes.text(1.02 * longest_ms, bar.get_center()[1], label, va="center", size="small")
            axes.axvline(whole.mean_ms, color=RED, linewidth=1)
            axes.set(xlim=(0, 1.28 * longest_ms), ylim=(len(CONTEXTS) - 0.4, -0.6), yticks=[])
            axes.set_title(f"{whole.subject.replace('_', ' ')} {side} …", loc="left", size="medium")
        row[0].set_yticks(range(len(CONTEXTS)), [context.replace("_", " ") for context in CONTEXTS])
    return figure
