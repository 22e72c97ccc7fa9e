"""Read a pronouncing dictionary as WikiPron, Montreal Forced Aligner, CMUdict or ipa-dict publish it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from romvox.errors import Report, RomvoxError
from romvox.io.textfile import Source, display_name, read_text
from romvox.likeness import nearest_phone
from romvox.phones import STRESS, is_vowel, sound_of
from romvox.text.dictionary.entries import BEFORE_VOWEL, MAX_VARIANTS, Variant
from romvox.text.orthography import is_letter
from romvox.text.pronouncer import LONGEST_WORD
from romvox_builder.language.transcriptions import Transcription, is_arpabet, read_arpabet, read_ipa

MAX_ROWS, LONGEST_ROW = 2_000_000, 2000
NAMED_ROWS = 20  # bad ones; the rest are counted
MAX_BAD_SHARE = 0.5  # with more, the file is no dictionary
TONAL_SHARE = 0.2  # of the rows
RARE_SHARE, RARE_COUNT = 1e-4, 200  # a phone under both is a slip or a foreign sound, and joins its nearest
MOST_PHONES = 200
SAMPLED_ROWS = 2000  # that tell the layout

_APOSTROPHES = str.maketrans("’ʼ‘´", "''''")
_NUMBERS = re.compile(r"(?:[0-9]*\.?[0-9]+(?:e-?[0-9]+)?\s+){1,4}")
_HEADER = re.compile(r"\W*(word|spelling|orthography|grapheme|headword)s?\W+\w.*", re.IGNORECASE)
_NO_SPEECH = ("spn", "sil", "sp", "nsn")


@dataclass(frozen=True, slots=True)
class Dictionary:
    """Words in lower case, each with its variants."""

    entries: dict[str, list[Variant]]
    acronyms: frozenset[str] = frozenset()  # listed only in capitals, so they teach no rules
    is_ranked: bool = True  # whether a word's first variant is its usual one


class _Row(NamedTuple):
    line: int
    word: str
    phones: str
    chance: float | None


def read_dictionary(
    path: Source, report: Report, *, encoding: str | None = None, language: str | None = None
) -> Dictionary:
    """Return the words of a file. `report` is told of the rows that are skipped."""
    name = display_name(path)
    rows = list(_rows(read_text(path, encoding=encoding, language=language), name))
    sample = [row.phones for row in rows[:: len(rows) // SAMPLED_ROWS + 1] if row.phones]
    tokens = [token for phones in sample for token in phones.split()]
    apart = len(tokens) > 2 * len(sample)
    arpabet = apart and sum(map(is_arpabet, sample)) > 0.9 * len(sample) and any(len(t) > 1 for t in tokens)
    mixed_case = 2 * sum(row.word.isupper() for row in rows) < len(rows)

    found: dict[str, list[tuple[tuple[bool, bool, float], Transcription]]] = {}
    faults: list[str] = []
    others = 0
    for row in rows:
        word = word_key(row.word)
        try:
            if not row.phones:
                raise RomvoxError("expected a word and its phones")
            if not is_word(word) or row.phones in _NO_SPEECH:
                others += 1
                continue
            said = read_arpabet(row.phones) if arpabet else read_ipa(row.phones, apart)
        except RomvoxError as error:
            faults.append(f"{name}:{row.line}: skipped: {error}")
            continue
        capitals = mixed_case and len(word) > 1 and row.word.isupper()
        rank = capitals, mixed_case and row.word[0].isupper(), -(row.chance or 0)
        found.setdefault(word, []).append((rank, said))
    if not found or len(faults) > MAX_BAD_SHARE * len(rows):
        cause = faults[0].replace(" skipped:", "") if faults else f"{name}: it holds no words"
        raise RomvoxError(f"{cause}; a dictionary has rows of a word and its phones, in IPA or ARPAbet")
    for fault in faults[:NAMED_ROWS]:
        report(fault)
    if len(faults) > NAMED_ROWS:
        report(f"{name}: skipped {len(faults) - NAMED_ROWS:,} more bad rows")
    if others:
        report(f"{name}: left out {others:,} rows that are not single words, such as phrases and affixes")
    if sum(said.has_tones for each in found.values() for _, said in each) > TONAL_SHARE * len(rows):
        report(
            f"{name}: its tones are left out: the voice will not tell apart words that differ only in tone"
        )

    for variants in found.values():
        variants.sort(key=lambda each: each[0])
    folded = _rare_phones(Counter(p for each in found.values() for _, said in each for p in said.marked))
    entries = {word: _variants([said for _, said in each], folded) for word, each in found.items()}
    acronyms = frozenset(word for word, each in found.items() if each[0][0][0])
    return Dictionary(entries, acronyms, not _is_alphabetical(rows))


def word_key(word: str) -> str:
    """Return a written word as a dictionary lists it."""
    return unicodedata.normalize("NFC", word.replace("İ", "i").lower()).translate(_APOSTROPHES)


def is_word(key: str) -> bool:
    """Tell whether the scanner can ask for this: letters, with hyphens inside and apostrophes after."""
    letters = key.replace("'", "").replace("-", "")
    plain = letters.isalpha() or (bool(letters) and all(map(is_letter, letters)))
    return plain and len(key) <= LONGEST_WORD and key[0] not in "-'" and key[-1] != "-"


def _rows(text: str, name: str) -> Iterator[_Row]:
    lines = text.split("\n")
    if len(lines) > MAX_ROWS:
        raise RomvoxError(f"{name}: over the limit of {MAX_ROWS:,} rows")
    opens = True
    for number, whole in enumerate(lines, 1):
        line = whole[:LONGEST_ROW].partition(" #")[0].strip()
        if not line.strip("\t,;") or line.startswith((";;;", "# ", "sep=")):
            continue
        is_header, opens = (
            opens and _HEADER.fullmatch(line) and not is_arpabet(line.partition(" ")[2] or "-"),
            False,
        )
        if is_header:
            continue
        word, *rest = line.split("\t", 1) if "\t" in line else re.split(r"\s*[,;]\s*|\s+", line, maxsplit=1)
        word, phones = re.sub(r"\([0-9]+\)$", "", word.strip('" ')), "".join(rest).strip('" \t')
        chance = None
        if phones[:1].isdigit() and (numbers := _NUMBERS.match(phones)):
            chance, phones = float(numbers[0].split()[0]), phones[numbers.end() :]
        listed = re.findall(r"/([^/]+)/|\[([^\[\]]+)\]", phones) if phones[:1] in "/[" else ()
        for variant in map("".join, listed or re.split(r",| ~ ", phones.partition("\t")[0])):
            yield _Row(number, word, variant.strip(), chance)


def _is_alphabetical(rows: list[_Row]) -> bool:
    """Tell whether variants are merely sorted, as WikiPron's are."""
    pairs = [a.phones < b.phones for a, b in pairwise(rows) if a.word == b.word and a.chance is None]
    return bool(pairs) and sum(pairs) > 0.95 * len(pairs)


def _rare_phones(marked: Counter[str]) -> dict[str, tuple[str, ...]]:
    """Return what stands for each phone that is too rare to learn, stressed and unstressed."""
    counts: Counter[str] = Counter()
    for symbol, count in marked.items():
        counts[symbol.removeprefix(STRESS)] += count
    least = min(RARE_SHARE * counts.total(), RARE_COUNT)
    common = {phone for phone, count in counts.most_common(MOST_PHONES) if count >= least}
    folded = {}
    for phone in counts.keys() - common:
        sound = sound_of(phone)
        assert sound is not None
        parts = sound.parts if len(sound.parts) > 1 else tuple(phone) if common >= set(phone) else (phone,)
        like = [each for each in common if is_vowel(each) == is_vowel(phone)] or common
        first, *rest = folded[phone] = tuple(p if p in common else nearest_phone(p, like) or p for p in parts)
        folded[STRESS + phone] = (STRESS * is_vowel(first) + first, *rest)
    return folded


def _variants(found: list[Transcription], folded: Mapping[str, tuple[str, ...]]) -> list[Variant]:
    variants: dict[tuple[str, ...], str] = {}
    for said in sorted(found, key=lambda said: said.links):
        marked = said.marked
        if not folded.keys().isdisjoint(marked):
            marked = tuple(part for phone in marked for part in folded.get(phone, (phone,)))
        stresses = [index for index, phone in enumerate(marked) if phone[0] == STRESS]
        if len(stresses) > 1:
            marked = tuple(p[1:] if index in stresses[:-1] else p for index, p in enumerate(marked))
        # A linking form adds a consonant. A shorter one is an elision, which the spelling would show.
        links = said.links and marked[:-1] in variants
        variants[marked] = BEFORE_VOWEL if links else variants.get(marked, "")
    return [Variant(*each) for each in variants.items()][:MAX_VARIANTS]
