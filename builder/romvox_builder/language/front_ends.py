"""Make a front end: from a dictionary, with rules and tables learned from it, or from letters alone."""

import math
import random
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from romvox.errors import Report, RomvoxError
from romvox.front_end import About, FrontEnd
from romvox.packs import Pack
from romvox.phones import STRESS, Manner, is_vowel, sound_of
from romvox.text.dictionary.entries import Entries, Variant, encode, pack_entries
from romvox.text.dictionary.letter_to_sound import LetterToSound, letters_of
from romvox.text.orthography import is_letter
from romvox_builder.language import cldr
from romvox_builder.language.dictionaries import Dictionary, is_word, word_key
from romvox_builder.language.letter_to_sound import Graphone, align_letters, count_ngrams
from romvox_builder.language.letters import STRESS_ACCENTS, guessed_graphones, refuse_unspaced

SET_ASIDE_WORDS, SET_ASIDE_SHARE = 2000, 0.05  # whichever is fewer
MOST_EXAMPLES = 400_000  # more would teach little, and take longer
MARKED_SHARE = 0.5  # of the words of several syllables; with fewer, a dictionary does not mark stress
RARE_LETTER_SHARE = 2e-5  # a rarer accented letter is foreign, and is read without its accent
VOWEL_LETTER_SHARE = 0.2  # of a letter's uses, in which it gives a vowel
MAX_VOWELLESS_SHARE = 0.03  # of the words; with more, the script does not write its vowels
CLUSTER_SHARE = 3e-4  # of the words, that a pair of consonants must open
# An accent marks stress if words seldom have two, and it leaves the sound of at least two letters as it was.
MAX_TWICE_ACCENTED, MIN_ACCENTED_SHARE = 0.02, 1e-3


def learn_front_end(
    dictionary: Dictionary, pack: Pack, name: str, report: Report, inform: Report
) -> FrontEnd:
    """Return the front end of a `dictionary` that messages call `name`, for the language of `pack`.

    `inform` is told how well its rules read the words that were set aside, and `report` what it lacks.
    """
    entries = dict(dictionary.entries)
    refuse_unspaced(entries, name)
    marks_stress = _marks_stress(entries)
    if marks_stress:
        entries = {word: list(map(_with_lone_stress, variants)) for word, variants in entries.items()}
    rows = [
        (word, index)
        for word in sorted(entries)
        for index, variant in enumerate(entries[word])
        if not variant.flags
    ]
    aligned = align_letters([(letters_of(word), entries[word][index].marked) for word, index in rows])
    found = {row: graphones for row, graphones in zip(rows, aligned, strict=True) if graphones}
    if not any(_has_vowel(phones) for each in found.values() for _, phones in each):
        raise RomvoxError(f"{name}: no vowel can be matched to a letter: are the words in the first column?")
    if not marks_stress:
        accented = _stress_letters(found.values())
        for (word, index), graphones in found.items():
            found[word, index] = graphones = _stressed_by_accent(graphones, accented)
            entries[word] = [*entries[word]]
            entries[word][index] = Variant(tuple(phone for _, phones in graphones for phone in phones))

    # A letter on its own is listed by its name, and an acronym by those of its letters.
    words = [word for word in sorted(entries) if len(word) > 1 and word not in dictionary.acronyms]
    random.Random(0).shuffle(words)
    set_aside = words[: min(SET_ASIDE_WORDS, int(SET_ASIDE_SHARE * len(words)))]
    taught = set(words[len(set_aside) :][:MOST_EXAMPLES])
    examples = [
        graphones
        for (word, index), graphones in found.items()
        if word in taught and (not marks_stress or _has_stress(entries[word][index].marked))
    ] or list(found.values())
    if not dictionary.is_ranked:
        entries |= _by_regularity(entries, found)
    front_end = _assemble(entries, examples, marks_stress, pack, name, report)
    if set_aside:
        inform(_accuracy(front_end, {word: entries[word] for word in set_aside}, len(entries)))
    return front_end


def letters_front_end(texts: Iterable[str], pack: Pack, name: str, report: Report) -> FrontEnd:
    """Return a front end that gives each letter of `texts` one sound."""
    words = {word for text in texts for word in written_words(text)}
    refuse_unspaced(words, name)
    examples = [guessed_graphones(word) for word in sorted(words | set("".join(words)) - set("'-"))]
    if not any(_has_vowel(phones) for each in examples for _, phones in each):
        raise RomvoxError(f"{name}: its text has no vowel letters, so it needs a --dictionary")
    report(
        f"no --dictionary is given for {pack.code!r}, so each letter is taken for one sound: silent letters, "
        "letters with several sounds and irregular words will be said wrongly"
    )
    return _assemble({}, examples, False, pack, name, report)


def written_words(text: str) -> list[str]:
    """Return the words of a text as a dictionary would list them."""
    kept = "".join([each if is_letter(each) or each in "'-" else " " for each in word_key(text)])
    return [word for word in (each.strip("'-") for each in kept.split()) if is_word(word)]


def _assemble(
    entries: Mapping[str, list[Variant]],
    examples: Sequence[list[Graphone]],
    marks_stress: bool,
    pack: Pack,
    name: str,
    report: Report,
) -> FrontEnd:
    model = count_ngrams(examples)
    listed = {phone for variants in entries.values() for marked, _ in variants for phone in marked}
    symbols = sorted(listed.union(*(phones for _, phones in model.graphones)))
    numbers = {symbol: number for number, symbol in enumerate(symbols)}
    arrays: dict[str, Any] = {"keys": model.keys, "costs": model.costs, "backoffs": model.backoffs}
    arrays["words"] = np.frombuffer(pack_entries(entries, symbols), np.uint8)
    settings = _settings(examples, pack)
    known = set(settings["letters"] + pack.setting("letters", "") + " '-")
    tables = {}
    if not pack.table("numerals.txt"):
        tables = cldr.number_tables(pack.code, lambda words: known.issuperset(letters_of(words)))
        if not tables:
            report(
                f"Unicode CLDR spells no numbers in these letters for {pack.code!r}: write numbers as words"
            )
    if not pack.table("characters.tsv"):
        tables["characters.tsv"] = _letter_names(entries, model.graphones, examples, settings["letters"])
    graphones = [letter + encode(phones, numbers) for letter, phones in model.graphones]
    about = About(symbols, graphones, model.orders, marks_stress, {}, settings, tables)
    return FrontEnd(arrays, name).with_about(about)


def _settings(examples: Sequence[list[Graphone]], pack: Pack) -> dict[str, str]:
    """Return the keys of a manifest that the words show."""
    uses = Counter(graphone for word in examples for graphone in word)
    counts: Counter[str] = Counter()
    voiced: Counter[str] = Counter()
    for (letter, phones), count in uses.items():
        counts[letter] += count
        voiced[letter] += count * _has_vowel(phones)
    letters = [
        letter
        for letter, count in counts.most_common()
        if is_letter(letter)
        and (
            count > RARE_LETTER_SHARE * len(examples)
            or unicodedata.normalize("NFD", letter)[0] not in counts.keys() - {letter}
        )
    ]
    vowels = {letter for letter in letters if voiced[letter] > VOWEL_LETTER_SHARE * counts[letter]}
    vowelless = sum(vowels.isdisjoint(letter for letter, _ in word) for word in examples if len(word) > 1)
    is_written = vowelless <= MAX_VOWELLESS_SHARE * len(examples) and "ᄀ" not in counts
    openings = Counter(tuple(phone for _, phones in word[:4] for phone in phones)[:2] for word in examples)
    clusters = [
        " + ".join(pair)
        for pair, count in sorted(openings.items())
        if len(pair) == 2 and count > CLUSTER_SHARE * len(examples) and _is_cluster(*pair)
    ]
    locale = cldr.find_locale(pack.code)
    return {
        "name": (locale and locale.english_name) or pack.code,
        "letters": "".join(letters),
        "vowels": "".join(sorted(vowels)) * is_written,
        "clusters": ", ".join(clusters),
        "variants": "I=ı İ=i" * ("ı" in letters and counts["ı"] > counts["i"] / 10),
    }


def _is_cluster(first: str, second: str) -> bool:
    """An obstruent and a liquid open a syllable inside a word too. Other pairs, such as s and t, need not."""
    a, b = sound_of(first), sound_of(second)
    return bool(
        a
        and b
        and a.manner in (Manner.STOP, Manner.FRICATIVE)
        and (b.manner is Manner.LIQUID or second == "ʁ")
    )


def _letter_names(
    entries: Mapping[str, list[Variant]],
    graphones: Sequence[Graphone],
    examples: Sequence[list[Graphone]],
    letters: str,
) -> str:
    """Return `characters.tsv`. A letter that the dictionary does not name is its usual sound and a vowel."""
    uses = Counter(
        graphone for word in examples[:: len(examples) // 20_000 + 1] for graphone in word if graphone[1]
    )
    usual = {letter: phones for (letter, phones), _ in reversed(uses.most_common())}
    vowels = {phone.removeprefix(STRESS) for _, phones in graphones for phone in phones}
    filler = next(each for each in ("e", "ɛ", "ə", *sorted(filter(is_vowel, vowels))) if each in vowels)
    rows = []
    for letter in letters:
        named = [marked for marked, _ in entries.get(letter, ())] or [usual.get(letter, ())]
        phones = [phone.removeprefix(STRESS) for phone in max(named, key=len)]
        if letter.isalpha():
            rows.append(f"{letter}\t{letter}/{''.join(phones)}{filler * (not any(map(is_vowel, phones)))}\n")
    return "".join(rows)


def _has_stress(marked: Sequence[str]) -> bool:
    return any(phone[0] == STRESS for phone in marked)


def _has_vowel(marked: Iterable[str]) -> bool:
    return any(is_vowel(phone.removeprefix(STRESS)) for phone in marked)


def _marks_stress(entries: Mapping[str, list[Variant]]) -> bool:
    sample = [variants[0].marked for variants in list(entries.values())[:: len(entries) // 5000 + 1]]
    long = [marked for marked in sample if sum(is_vowel(phone.removeprefix(STRESS)) for phone in marked) > 1]
    return sum(map(_has_stress, long)) > MARKED_SHARE * len(long)


def _with_lone_stress(variant: Variant) -> Variant:
    """Dictionaries seldom mark the stress of a word's only vowel."""
    if _has_stress(variant.marked) or sum(map(is_vowel, variant.marked)) != 1:
        return variant
    return variant._replace(marked=tuple(STRESS * is_vowel(phone) + phone for phone in variant.marked))


def _stress_letters(aligned: Collection[list[Graphone]]) -> set[str]:
    """Return the letters whose accent marks stress, as in Spanish, and not another sound, as in French."""
    sounds: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    for (letter, phones), count in Counter(each for word in aligned for each in word if each[1]).items():
        sounds[letter][phones] = count
    found: set[str] = set()
    for accent in STRESS_ACCENTS:
        plain = {
            each: unicodedata.normalize("NFC", parts.replace(accent, ""))
            for each in sounds
            if accent in (parts := unicodedata.normalize("NFD", each))
        }
        letters = {each for each in plain if any(map(is_vowel, sounds[each].most_common(1)[0][0]))}
        alike = [
            each
            for each in letters
            if sounds[each].total() > MIN_ACCENTED_SHARE * len(aligned)
            and [phones for phones, _ in sounds.get(plain[each], Counter()).most_common(1)]
            == [sounds[each].most_common(1)[0][0]]
        ]
        accents = (
            Counter(sum(letter in letters for letter, _ in word) for word in aligned)
            if len(alike) > 1
            else Counter()
        )
        if accents[1] and accents[2] <= MAX_TWICE_ACCENTED * accents[1]:
            found |= letters
    return found


def _stressed_by_accent(graphones: list[Graphone], accented: set[str]) -> list[Graphone]:
    places = [
        i
        for i, (letter, phones) in enumerate(graphones)
        if letter in accented and phones and is_vowel(phones[-1])
    ]
    if not places or any(_has_stress(phones) for _, phones in graphones):
        return graphones
    letter, phones = graphones[places[-1]]
    return [
        *graphones[: places[-1]],
        (letter, (*phones[:-1], STRESS + phones[-1])),
        *graphones[places[-1] + 1 :],
    ]


def _by_regularity(
    entries: Mapping[str, list[Variant]], aligned: Mapping[tuple[str, int], list[Graphone]]
) -> dict[str, list[Variant]]:
    """Return the words that have several variants, with first the one whose letters sound most as usual."""

    def in_context(graphones: list[Graphone]) -> Iterator[tuple[Graphone, str]]:
        letters = "".join([letter for letter, _ in graphones])
        return ((graphone, letters[at + 1 : at + 3]) for at, graphone in enumerate(graphones))

    counts = Counter(each for graphones in aligned.values() for each in in_context(graphones))

    def oddness(word: str, index: int) -> tuple[bool, float]:
        marked, flags = entries[word][index]
        graphones = aligned.get((word, index))
        cost = -sum(math.log(counts[each]) for each in in_context(graphones)) if graphones else 0.0
        return bool(flags) or not _has_vowel(marked), cost

    return {
        word: [variants[index] for index in sorted(range(len(variants)), key=partial(oddness, word))]
        for word, variants in entries.items()
        if len(variants) > 1
    }


def _accuracy(front_end: FrontEnd, set_aside: Mapping[str, list[Variant]], words: int) -> str:
    def plain(marked: Sequence[str]) -> list[str]:
        return [phone.removeprefix(STRESS) for phone in marked]

    model = LetterToSound(front_end, Entries(front_end))
    right = stressed = 0
    for word, variants in set_aside.items():
        guess = model.readings(word)[0][0]
        right += any(plain(guess) == plain(marked) for marked, _ in variants)
        stressed += any(guess == marked for marked, _ in variants)
    with_stress = f" ({stressed / len(set_aside):.1%} with their stress)" * front_end.about.marks_stress
    return (
        f"{front_end.origin}: {words:,} words; the rules learned from them get "
        f"{right / len(set_aside):.1%} of {len(set_aside):,} set-aside words right{with_stress}"
    )
