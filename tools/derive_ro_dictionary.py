#!/usr/bin/env python3
"""Derive romvox/languages/ro/dictionary.txt from the Rospell word list (Debian's hunspell-ro).

Rospell holds spellings only. This script sorts its forms into paradigms, and marks the verb endings
that carry the stress. romvox/languages/ro/dictionary.py describes the result.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from romvox.languages.ro.dictionary import FORMAT, TABLE, Kind
from romvox.languages.ro.spelling import bare, unmarked
from romvox_inventory.atomic import write_text

CREDIT = """\
# Derived by tools/derive_ro_dictionary.py from the Rospell Romanian word list. Do not edit.
# Copyright (C) 2005-2009 the Rospell team: Lucian Constantin, Andrei Cipu, Sorin Sbarnea,
# Alexandru Szasz, Ionuț Păduraru, Adrian Stoica, Nicu Buculei, Cătălin Frâncu,
# Ionel Mugurel Ciobică and Mihai Budiu. Licence: GPL 2.0, LGPL 2.1 or MPL 1.1, at your choice.
# It is used here under LGPL 2.1, whose section 3 allows distribution under GPL 3.
"""
WORD = re.compile("[a-zăâîșț]+")
KINDS = dict.fromkeys("AFfRrsuaCcMPzLl", Kind.NOUN) | dict.fromkeys("DQSqte", Kind.ADJECTIVE)
# Forms that Rospell makes for every noun, though hardly anyone writes them: "omu", "caso", "omule".
MARGINAL = re.compile("(?:u|o|ule)$")

SINGULARS = {"ă": "a", "e": "ea ele elui", "u": "ul ului"}  # articled, by the headword's last letter
VOWEL_CHANGES = {"ea": "e", "oa": "o", "a": "ăe", "ă": "e", "â": "i", "e": ["ea"], "o": ["oa"]}
CONSONANT_CHANGES = [("t", "ț"), ("d", "z"), ("s", "ș"), ("st", "șt"), ("sc", "șt"), ("șc", "șt")]

PAST = "{0} {0}i {0}și {0}ră {0}răm {0}răți {0}se {0}sem {0}seși {0}seră {0}serăm {0}serăți {0}seți"
IMPERFECT = "{0} {0}m {0}i {0}ți {0}u"
# By the vowel that ends the verb's theme, the endings that take the stress.
STRESSED_ENDINGS = {
    "a": f"{PAST.format('á')} ám áți áu ắm ém ấnd índ éz ézi éze eáză áză",
    "i": f"{PAST.format('í')} ím íți índ {IMPERFECT.format('eá')} {IMPERFECT.format('iá')} "
    "ésc éști éște eáscă iésc iéști iéște iáscă",
    "â": f"{PAST.format('ấ')} ấm ấți ấnd {IMPERFECT.format('á')} ắsc ắști ắște áscă",
    "u": PAST.format("ú"),
    "e": "éi éși ése ésem éseși éseră éserăm éserăți",
}


class Paradigm(NamedTuple):
    kind: Kind
    forms: tuple[str, ...]  # the headword first


def read_suffixes(path: Path) -> dict[str, list[tuple[str, str, re.Pattern[str]]]]:
    suffixes = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        fields = line.split()
        if len(fields) >= 5 and fields[0] == "SFX" and "-" not in fields[3]:
            strip, add = (field.removeprefix("0") for field in fields[2:4])
            suffixes[fields[1]].append((strip, add, re.compile(f"{fields[4]}$")))
    return suffixes


def read_entries(stem: Path) -> Iterator[tuple[str, list[str]]]:
    """Yield each entry's flags and forms. A name has the flag ^."""
    suffixes = read_suffixes(stem.with_suffix(".aff"))
    for line in stem.with_suffix(".dic").read_text(encoding="utf-8").splitlines()[1:]:
        written, _, flags = line.partition("/")
        word = written.removesuffix("-ul").lower()
        if not WORD.fullmatch(word):
            continue
        forms = [word] + [
            word.removesuffix(strip) + add
            for flag in flags
            for strip, add, condition in suffixes[flag]
            if word.endswith(strip) and condition.search(word)
        ]
        yield "^" if written[0].isupper() else flags, list(dict.fromkeys(forms))


def spelled(marked: str) -> str:
    """Return the usual spelling of a form, which writes a final â as î."""
    return re.sub("â$", "î", unmarked(marked))


def themes(known: set[str]) -> Iterator[str]:
    """Find verbs by their pluperfect (cânta-serăm), or their gerund and participle (feri-nd, feri-t)."""
    for form in known:
        if form.endswith("serăm") and len(form) > 6 and {form[:-3], form[:-3] + "m"} <= known:
            if form[-6] != "e" or form[-7] == "s":
                yield form[:-5]
        elif form.endswith(("ind", "ând")) and len(form) > 5:
            theme = form[:-3] + ("i" if form[-3] == "i" else "a")
            if {theme, theme + "t"} <= known:
                yield theme


def ending_stressed_verbs(known: set[str]) -> Iterator[Paradigm]:
    found = set(themes(known))
    for theme in sorted(found):
        root, vowel = theme[:-1], theme[-1]
        endings = STRESSED_ENDINGS.get(vowel, "").split()
        if vowel == "a":
            endings = [e for e in endings if e not in ("ém", "índ", "áză") or root.endswith("i")]
            if root + "ez" in known and root + "e" not in known:
                endings.append("ắ")  # lucră can only be the simple perfect
        elif vowel == "i":
            unwanted = "e" if root[-1] in "aeiouăâ" else "i"
            endings = [e for e in endings if e[0] != unwanted]
        forms = [root + ending for ending in endings if spelled(root + ending) in known]
        if forms:
            yield Paradigm(Kind.VERB, tuple(forms))
    for root in sorted(form[:-3] for form in known if form.endswith("eau") and form[:-1] + "m" in known):
        if root + "i" not in found and root + "ea" not in found:
            yield Paradigm(Kind.VERB, tuple(root + ending for ending in IMPERFECT.format("eá").split()))


def root_stressed_forms(flags: str, forms: list[str]) -> tuple[str, ...]:
    """Return the present tense of a verb with no -ez or -esc: cânt, cânți, cântă, cânte."""
    head = forms[0]
    present = [form for form in forms[1:] if form[-1] in "ăei" and len(form) <= len(head) + 1]
    if "E" in flags:
        present += [head + "em", head + "eți"]
    return (head, *(form for form in present if not form.endswith("ai")))


def alternants(stem: str) -> set[str]:
    """Return the shapes that a stem may take before an ending: fat, fet; frumos, frumoas, frumoș."""
    shapes = {stem}
    if found := re.search("(ea|oa|[aăâeo])([^aeiouăâ]*i?)$", stem):
        shapes |= {stem[: found.start()] + vowel + found[2] for vowel in VOWEL_CHANGES[found[1]]}
    return shapes | {
        shape.removesuffix(hard) + soft
        for shape in shapes
        for hard, soft in CONSONANT_CHANGES
        if shape.endswith(hard)
    }


def unflagged_nouns(loose: set[str], known: set[str]) -> Iterator[Paradigm]:
    """Gather the forms that Rospell lists one by one (pădure, pădurea, păduri) under their headword."""
    for head in sorted(known):
        stem = head[:-1] if head[-1] in "ăeu" else head
        singulars = [stem + ending for ending in SINGULARS.get(head[-1], SINGULARS["u"]).split()]
        if len(stem) < 2 or singulars[0] not in known or head[-1] in "ao":
            continue
        if (head[-1] == "u" and stem in known) or (head[-1] == "e" and stem + "ă" in known):
            continue  # "omu" and "lipse" are forms themselves
        plurals = [shape + ending for shape in sorted(alternants(stem)) for ending in ("e", "i", "uri")]
        forms = singulars + [
            plural + article
            for plural in plurals
            if plural + "lor" in loose
            for article in ("", "i", "le", "lor")
        ]
        forms = [form for form in dict.fromkeys(forms) if form in known and form != head]
        if loose.intersection(forms[1:]) or (forms[0] in loose and head in loose):
            yield Paradigm(Kind.NOUN, (head, *forms))


def paradigms(entries: list[tuple[str, list[str]]]) -> Iterator[Paradigm]:
    known = {form for flags, forms in entries if flags != "^" for form in forms}
    irregular = {forms[0] for flags, forms in entries if flags in ("", "O")}
    found = list(ending_stressed_verbs(known))
    for infinitive in [unmarked(verb.forms[0]) for verb in found]:
        root = infinitive[:-1]
        if infinitive[-1] == "i" and root in irregular and root + "ește" not in known:
            found.append(Paradigm(Kind.PRESENT, (root, infinitive)))  # tu dormi, beside a dormi
    for flags, forms in entries:
        if flags[:1] in KINDS:
            usual = [form for form in forms[1:] if not MARGINAL.search(form)]
            found.append(Paradigm(KINDS[flags[0]], (forms[0], *usual)))
        elif flags[:1] in ("K", "E"):
            found.append(Paradigm(Kind.PRESENT, root_stressed_forms(flags, forms)))
    declined = {form for kind, forms in found if kind in KINDS.values() for form in forms}
    found += unflagged_nouns({forms[0] for flags, forms in entries if not flags} - declined, known)
    yield from found
    covered = {spelled(form) for paradigm in found for form in paradigm.forms}
    for flags, forms in entries:
        if flags == "^":
            yield Paradigm(Kind.NAME, tuple(forms))
        elif flags[:1] not in KINDS:
            yield from (Paradigm(Kind.OTHER, (form,)) for form in forms if form not in covered)


def shared_start(forms: tuple[str, ...]) -> str:
    first, last = min(forms), max(forms)
    return next((first[:at] for at, letter in enumerate(first) if letter != last[at]), first)


def format_table(found: set[Paradigm]) -> str:
    split = []
    for kind, forms in sorted(found):
        if kind is Kind.VERB:
            forms = tuple(re.sub("ấ$", "î\u0301", form) for form in forms)
        stem = re.split("[áéíóúắấ]|î\u0301", shared_start(forms))[0]
        split.append((stem, " ".join([kind.value, *(form[len(stem) :] or "-" for form in forms)])))
    counts = Counter(endings for _, endings in split)
    numbers = {endings: number for number, (endings, _) in enumerate(counts.most_common())}
    stems = defaultdict(list)
    for stem, endings in split:
        stems[bare(stem)].append(f"{'' if stem.isascii() else stem + ':'}{numbers[endings]}")
    every_ending = {
        bare(unmarked(ending)).replace("\u0301", "") for endings in numbers for ending in endings.split()[1:]
    }
    sections = [
        CREDIT + FORMAT,
        " ".join(sorted(every_ending - {"-"})),
        "\n".join(numbers),
        "\n".join(f"{key} {' '.join(stems[key])}" for key in sorted(stems) if key),
    ]
    return "\n\n".join(sections) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "source", type=Path, nargs="?", default="/usr/share/hunspell/ro_RO", help="the path without .dic"
    )
    parser.add_argument("-o", "--output", type=Path, default=TABLE)
    args = parser.parse_args()
    write_text(args.output, format_table(set(paradigms(list(read_entries(args.source))))))


if __name__ == "__main__":
    main()
