#!/usr/bin/env python3
"""Measure Greek and Malay pronunciation against Wiktionary, beside eSpeak NG.

The words whose CRC-32 divides by four were set aside before any rule was written, and are the ones
scored. `--develop` scores the others instead, and lists ROMVOX's errors. Both systems and the lexicon
go through the same levelling, and a word is right if it matches any of its listed variants.
"""

import argparse
import re
import shutil
import subprocess
import sys
import unicodedata
import zlib
from collections import defaultdict
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
VOWELS = "aeiouə"
_MARKS = r"[.ˌːˑ‿ ()\-\u0361\u035c\u031e\u0320\u032a\u0329\u031a]"
# Ways of writing the same sound, and choices that the language leaves free, in the order applied.
LEVELLING = {
    "el": [
        (_MARKS, ""), ("ɡ", "g"), ("[ɾɹ]", "r"), ("ɛ", "e"), ("ɔ", "o"), ("ɐ", "a"), ("χ", "x"), ("ɱ", "m"),
        ("i\u032f|ɪ|ʲ", "j"), ("u\u032f|ʊ|w", "u"),
        # A palatal is a velar before e or i, and elsewhere a consonant and the glide.
        ("c", "kj"), ("ɟ", "gj"), ("ʎ", "lj"), ("mɲ", "mj"), ("ɲ", "nj"),
        (r"(?<=[ptkfθs])ç(?=ˈ?[aou])|(?<=[bdvðzr])ʝ(?=ˈ?[aou])", "j"), ("ç", "xj"), ("ʝ", "ɣj"),
        (r"(?<![kgxɣ])(?<=[ptfθsbdvðzr])[xɣ]j(?=ˈ?[aeou])", "j"), (r"^j|(?<=[aeiou])j(?=ˈ?[aeiou])", "ɣj"),
        ("j+", "j"), (r"(?<=[kgxɣ])j(?=ˈ?[ei])", ""),
        (r"(?<=[aeou])j(?!ˈ?[aeiou])", "i"),  # τσάι
        ("ŋ", "n"), ("m(?=b)|n(?=[dg])", ""),  # the nasal of μπ, ντ and γκ is optional
    ],
    "ms": [
        (_MARKS, ""), ("[ˈ\u032f\u0303]", ""), ("ɡ", "g"), ("[ɾɹʁ]", "r"), ("ɫ", "l"), ("[äɐɑã]", "a"),
        ("ɛ", "e"), ("ɔ", "o"), ("ɘ", "ə"), ("[ɪjʲ]", "i"), ("[ʊwʷ]", "u"), (r"([iu])\1", r"\1"),
        # A glottal stop between vowels and an r that closes a syllable are optional.
        (f"(?<=[{VOWELS}])ʔ(?=[{VOWELS}])", ""), (f"r(?![{VOWELS}])(?!$)", ""),
        # Accents differ in a last a (a or ə), and in i and u of a closed last syllable (i or e, u or o).
        ("ə$", "a"), (f"i(?=[^{VOWELS}]+$)", "e"), (f"u(?=[^{VOWELS}]+$)", "o"), ("r$", ""),
    ],
}  # fmt: skip
HAS_STRESS = {"el"}

Levelled = tuple[str, int | None]  # the phones, and which vowel is stressed if that is marked


def level(ipa: str, language: str) -> Levelled:
    ipa = unicodedata.normalize("NFC", ipa.strip())
    ipa = re.sub(rf"ˈ([^{VOWELS}ɛɔɐ]*(?:[iu]\u032f)?)", r"\1ˈ", ipa)  # from the syllable to its vowel
    for pattern, replacement in LEVELLING[language]:
        ipa = re.sub(pattern, replacement, ipa)
    before, mark, _ = ipa.rpartition("ˈ")
    return ipa.replace("ˈ", ""), sum(map(VOWELS.__contains__, before)) if mark else None


def read_lexicon(path: Path, *, set_aside: bool) -> dict[str, list[str]]:
    """Return single words, without affixes, letters and acronyms."""
    lexicon = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        word, ipa = line.split("\t")
        is_word = re.fullmatch(r"[^\W\d_]{2,}(?:-[^\W\d_]+)*", word) and word[1:].islower()
        if is_word and (zlib.crc32(word.encode()) % 4 == 0) == set_aside:
            lexicon[word].append(ipa)
    return lexicon


def romvox(words: list[str], language: str) -> list[str]:
    command = [sys.executable, "-m", "romvox", "text", "--lang", language, "--show", "ipa"]
    text = "".join(f"{word}\n" for word in words)
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout.splitlines()


def espeak(words: list[str], language: str) -> list[str]:
    command = ["espeak-ng", "-q", "-v", language, "--ipa", "--stdin"]
    text = "".join(f"{word}.\n\n" for word in words)
    lines = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    return [line for line in lines.splitlines() if line.strip()]


def score(lexicon: dict[str, list[str]], guesses: list[str], language: str, *, show: bool) -> str:
    phones_right = all_right = 0
    for (word, listed), guess in zip(lexicon.items(), guesses, strict=True):
        phones, stress = level(guess, language)
        stresses = [s for p, s in (level(ipa, language) for ipa in listed) if p == phones]
        is_settled = language not in HAS_STRESS or sum(map(VOWELS.__contains__, phones)) == 1
        right = bool(stresses) and (is_settled or stress in stresses or None in stresses)
        phones_right += bool(stresses)
        all_right += right
        if show and not right:
            print(word, guess, " ".join(listed), sep="\t")
    cell = f"{100 * phones_right / len(lexicon):.1f}"
    return cell + f" / {100 * all_right / len(lexicon):.1f}" if language in HAS_STRESS else cell


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", metavar="CODE", default=list(LEVELLING))
    parser.add_argument("--shared", type=Path, default=SHARED, help="the folder with data/lexicon")
    parser.add_argument("--develop", action="store_true", help="use the words that were not set aside")
    args = parser.parse_args()
    folder = args.shared / "data" / "lexicon"
    if not folder.is_dir():
        print(f"skipped: the reference data in {args.shared} is absent")
        return
    systems = {"ROMVOX": romvox} | ({"eSpeak NG": espeak} if shutil.which("espeak-ng") else {})
    print("Percent of words with the right phones (/ with the right phones and stress)")
    for language in args.languages:
        lexicon = read_lexicon(folder / f"{language}_wiktionary.tsv", set_aside=not args.develop)
        cells = []
        for name, say in systems.items():
            guesses = say(list(lexicon), language)
            cells.append(f"{name} {score(lexicon, guesses, language, show=args.develop and say is romvox)}")
        print(f"{language} ({len(lexicon)} words):", ", ".join(cells))


if __name__ == "__main__":
    main()
