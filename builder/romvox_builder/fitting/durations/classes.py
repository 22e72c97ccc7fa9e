"""Put the labels of any corpus into the nine context classes."""

import re
from collections.abc import Iterable
from pathlib import Path

from romvox.errors import Report, RomvoxError
from romvox.io.textfile import read_text
from romvox.phones import PAUSE, SOUNDS
from romvox.prosody.factors import CONTEXT_CLASSES, SILENCE, context_class
from romvox_builder.voice.transcript import STRESS_MARK

MAX_LINES = 5000
# How labels that are not ROMVOX's own phones usually begin, in IPA, ARPAbet and Festival's sets.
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


def read_classes(path: Path) -> dict[str, str]:
    """Read lines of `CLASS: LABEL LABEL ...`."""
    classes: dict[str, str] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        name, colon, labels = (part.strip() for part in line.partition(":"))
        if not line.strip() or name.startswith("#"):
            continue
        if number > MAX_LINES:
            raise RomvoxError(f"{path}:{number}: a list of classes may have at most {MAX_LINES} lines")
        if not colon or name not in (*CONTEXT_CLASSES, SILENCE):
            known = ", ".join((*CONTEXT_CLASSES, SILENCE))
            raise RomvoxError(f"{path}:{number}: expected CLASS: LABEL..., with a class of {known}")
        classes |= dict.fromkeys(labels.split(), name)
    return classes


def classify(labels: Iterable[str], given: dict[str, str], report: Report) -> dict[str, str]:
    """Return the class of each label that has one. Those that had to be guessed are reported."""
    classes, guessed, unknown = {PAUSE: SILENCE}, dict[str, list[str]](), []
    for label in sorted(set(labels) - {PAUSE}):
        symbol = label.removeprefix(STRESS_MARK)
        if label in given:
            classes[label] = given[label]
        elif symbol in SOUNDS:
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
        report(f"no label is marked as stressed, by {STRESS_MARK} or by --classes")
    return classes
