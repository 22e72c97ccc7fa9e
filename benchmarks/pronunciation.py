#!/usr/bin/env python3
"""Measure Romanian pronunciation beside eSpeak NG, and the restoring of diacritics.

The words whose CRC-32 divides by four were set aside before any rule was written, and are the ones
scored. This script prints totals only, so that running it does not spend them.
"""

import argparse
import importlib.util
import re
import shlex
import shutil
import sys
import zlib
from pathlib import Path
from types import ModuleType

from romvox.languages.ro.spelling import bare
from romvox.text.language import load_language
from romvox.text.word import Word

ROMANIAN = load_language("ro")
SHARED = Path(__file__).resolve().parents[2] / "shared"
COMMAND = f"{shlex.quote(sys.executable)} -m romvox text --show ipa"
FREQUENT_WORDS = 5000
COMMAS_BELOW = str.maketrans("şţŞŢ", "șțȘȚ")
BARE = str.maketrans("ăâîșțĂÂÎȘȚ", "aaistAAIST")


def is_set_aside(word: str) -> bool:
    return zlib.crc32(word.encode()) % 4 == 0


def load_judge(shared: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location("judge", shared / "judge" / "pronunciation.py")
    assert spec and spec.loader
    judge = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(judge)
    return judge


def report_pronunciation(shared: Path) -> None:
    judge = load_judge(shared)
    folder = shared / "data" / "lexicon"
    ranked = (folder / "ro_frequency.txt").read_text(encoding="utf-8").translate(COMMAS_BELOW).split()[::2]
    frequent = set(list(dict.fromkeys(ranked))[:FREQUENT_WORDS])
    wiktionary = judge.read_lexicon(folder / "ro_wiktionary.tsv")
    recoapy = judge.read_lexicon(folder / "ro_recoapy.tsv")
    lexicons = {
        "Wiktionary, set aside": {w: ipa for w, ipa in wiktionary.items() if is_set_aside(w)},
        "RECOApy, set aside": {w: ipa for w, ipa in recoapy.items() if is_set_aside(w)},
        "Wiktionary, frequent": {w: ipa for w, ipa in wiktionary.items() if w in frequent},
        "Wiktionary, frequent and set aside": {
            w: ipa for w, ipa in wiktionary.items() if w in frequent and is_set_aside(w)
        },
    }
    systems = {"ROMVOX": COMMAND} | ({"eSpeak NG": None} if shutil.which("espeak-ng") else {})
    print("Percent of words with the right phones / with the right phones and stress")
    for name, lexicon in lexicons.items():
        scores = {system: judge.accuracy(lexicon, command) for system, command in systems.items()}
        cells = (f"{system} {phones:.1f} / {both:.1f}" for system, (phones, both) in scores.items())
        print(f"{name} ({len(lexicon)} words):", ", ".join(cells))


def read_as(line: str) -> dict[int, Word]:
    """Return the writer's own words, by where they start."""
    sentences = ROMANIAN.sentences(line, report=lambda _: None)
    return {word.start: word for sentence in sentences for word in sentence if word.written}


def report_diacritics(path: Path) -> None:
    total = untouched = right = changed = 0
    for line in path.read_text(encoding="utf-8").translate(COMMAS_BELOW).splitlines():
        restored = read_as(line.translate(BARE))
        for start, word in read_as(line).items():
            if re.fullmatch("[a-zăâîșț-]+", typed := word.written.lower()):
                total += 1
                untouched += typed == bare(typed)
                right += typed == (restored[start].text if start in restored else bare(typed))
                changed += typed != word.text
    print(
        f"Diacritics removed from {total} words of {path.name}: {untouched / total:.1%} right before ", end=""
    )
    print(f"restoring, {right / total:.2%} after. As published, {changed} are changed.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=SHARED, help="the folder with judge/ and data/")
    parser.add_argument("texts", type=Path, nargs="*", help="more text that has its diacritics")
    args = parser.parse_args()
    shared = args.shared
    if not (shared / "judge").is_dir():
        print(f"skipped: the reference data in {shared} is absent")
        return
    report_pronunciation(shared)
    for path in (shared / "data" / "sentences" / "ro_ud_rrt.txt", *args.texts):
        report_diacritics(path)


if __name__ == "__main__":
    main()
