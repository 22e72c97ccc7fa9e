"""Fit the model that restores Romanian diacritics, and the word frequencies that it leans on.

    apt-get install gimp-help-ro installation-guide-amd64 libreoffice-l10n-ro firefox-esr-l10n-ro \
        thunderbird-l10n-ro mediawiki wordpress-l10n gnucash-common freeciv-data onboard-data
    pip install --no-deps rowordnet; pip install wordfreq
    python tools/fit_ro_diacritics.py [MORE.txt ...]

docs/pronunciation.md names the further text that the bundled model was given.
"""

import argparse
import gettext
import html
import importlib.util
import json
import math
import pickletools
import re
import textwrap
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from fitting import Examples, save
from wordfreq import get_frequency_dict

from romvox.languages.ro.candidates import MARKED, MORE_WORDS, UNLISTED_ZIPF, Candidates, letter_cues
from romvox.languages.ro.diacritics import DiacriticRestorer
from romvox.languages.ro.dictionary import spelled_like
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.weights import keys_of
from romvox.packs import load_pack
from romvox.text.word import Sentence, Word

PENALTY, FEWEST, SMALLEST_STEPS = 6.0, 4, 1
PROSE_WEIGHT = 1.5
BARE_SHARE = 0.15  # of a word's uses in wordfreq's sources, which lack its diacritics
MOST_OF_A_WORD = 3000  # examples; more of "și" teach nothing
TODAY = str.maketrans("şţŞŢ", "șțȘȚ", "~_&")  # those three mark the keys of menus
CREDIT = """\
# Words with diacritics that the dictionary lacks, written by tools/fit_ro_diacritics.py. They are from Robyn
# Speer's wordfreq (CC BY-SA 4.0) and the language model of Onboard (GPL 3), which counts Wikipedia's words.
"""
HTML = "usr/share/gimp/2.0/help/ro/*.html", "usr/share/doc/installation-guide-amd64/ro/*.html"
CATALOGUES = (
    "usr/lib/libreoffice/program/resource/ro/LC_MESSAGES/*.mo",
    "usr/share/wordpress/wp-content/languages/*ro_RO.mo",
    "usr/share/locale/ro/LC_MESSAGES/gnucash.mo",
    "usr/share/locale/ro/LC_MESSAGES/freeciv*.mo",
)


def programs_text(root: Path) -> Iterator[str]:
    for path in sorted(path for pattern in HTML for path in root.glob(pattern)):
        for block in re.split(r"</?(?:p|h\d|li|dt|dd|td|div)\b[^>]*>", path.read_text("utf-8", "replace")):
            yield " ".join(html.unescape(re.sub("<[^>]*>", "", block)).split())
    for path in sorted(path for pattern in CATALOGUES for path in root.glob(pattern)):
        with path.open("rb") as file:
            yield from gettext.GNUTranslations(file)._catalog.values()
    for path in sorted(root.glob("usr/share/mediawiki/**/ro.json")):
        yield from (text for text in json.loads(path.read_text("utf-8")).values() if isinstance(text, str))
    for path in sorted(root.glob("usr/lib/*/**/langpack-ro@*.xpi")):
        with zipfile.ZipFile(path) as pack:
            for name in filter(re.compile(r".*\.(ftl|properties)$").match, pack.namelist()):
                yield from (line.rpartition("=")[2] for line in pack.read(name).decode().splitlines())


def definitions() -> Iterator[str]:
    spec = importlib.util.find_spec("rowordnet")
    assert spec and spec.origin, "pip install --no-deps rowordnet"
    with Path(spec.origin).with_name("rowordnet.pickle").open("rb") as file:  # listed, and never run
        yield from (text for _, text, _ in pickletools.genops(file) if isinstance(text, str))


def words_of(text: str) -> Sentence:
    """Return the words of some text in today's spelling."""
    text = re.sub(r"(?<=\w)(?<!\b[nr]e)î(?=\w)", "â", text.translate(TODAY))
    text = re.sub(r"\b([Ss])ânt", r"\1unt", text)
    found = re.finditer(r"([^\W\d]+(?:-[^\W\d]+)*)[\"”»]?\s?([,.;:?!()—]?)", text)
    return [Word(each[1].lower(), *each.span(1), each[2], written=each[1]) for each in found]


def frequencies(root: Path) -> dict[str, float]:
    """Return words' frequencies on the Zipf scale."""
    mixed = get_frequency_dict("ro")
    accented: dict[str, float] = defaultdict(float)
    for word, share in mixed.items():
        accented[bare(word)] += share * (word != bare(word))
    shares = Counter(
        {word: max(each - BARE_SHARE * accented.get(word, 0), 0) for word, each in mixed.items()}
    )
    text = (root / "usr/share/onboard/models/ro_RO.lm").read_text("utf-8").translate(TODAY)
    counts = re.findall(r"^(\d+) (\S+)$", text, re.MULTILINE)
    total = sum(int(count) for count, _ in counts)
    for count, word in counts:
        shares[word.lower()] += int(count) / total
    zipfs = {word: math.log10(share / 2) + 9 for word, share in shares.items() if share}
    return {word: zipf for word, zipf in zipfs.items() if re.fullmatch("[a-zăâîșț]+", word)}


def save_words(zipfs: dict[str, float]) -> None:
    """Save the words with diacritics that the dictionary lacks, the frequencies, and the model of letters."""
    more = {bare(word): word for word in sorted(zipfs, key=zipfs.get) if not spelled_like(bare(word))}
    words = sorted(word for key, word in more.items() if word != key and len(key) > 3 and "î" not in word[1:])
    MORE_WORDS.write_text(CREDIT + textwrap.fill(" ".join(words), 110) + "\n", "utf-8")
    spellings = Candidates(load_pack("ro")).spellings
    kept = [word for word, zipf in zipfs.items() if zipf > UNLISTED_ZIPF and word in spellings(word)]
    save("frequencies", keys_of(kept, [""]).ravel(), map(zipfs.get, kept))
    examples = Examples()
    for word in (*kept, *words, *(word for key, word in more.items() if word == key)):
        for at, letter in enumerate(bare(word)):
            if marked := MARKED.get(letter):
                examples.add([[each] for each in marked], letter_cues(bare(word), at), marked.index(word[at]))
    save("letters", *examples.fit(1.0, FEWEST), SMALLEST_STEPS)


def examples_of(texts: dict[str, str], restorer: DiacriticRestorer) -> Examples:
    """Each text has a kind. That is a cue too, which takes up what is peculiar to manuals or definitions."""
    examples, seen, total = Examples(), Counter(), 0
    for sentence, kind in zip(map(words_of, texts), texts.values(), strict=True):
        ways = [(word, restorer.candidates.spellings(bare(word.text))) for word in sentence]
        is_careless = any(forms and word.text not in forms and word.text.isascii() for word, forms in ways)
        if len(sentence) < 3 or is_careless or sum(bool(forms) for _, forms in ways) < 0.75 * len(sentence):
            continue
        total += len(sentence)
        for index, (word, forms) in enumerate(ways):
            seen[bare(word.text)] += 1
            # A definition or a label starts with a noun that has no article, as few sentences do.
            is_heading = index == 0 and (kind == "d" or not sentence[-1].punctuation)
            is_foregone = word.text in ("și", "în", "de", "la") and seen[bare(word.text)] > MOST_OF_A_WORD
            if len(forms) > 1 and word.text in forms and not is_foregone and not is_heading:
                choice = restorer.candidates.choice(bare(word.text))
                cues = restorer.cues(sentence, index)
                cues += [kind] if kind else []
                examples.add(
                    choice.traits, cues, choice.forms.index(word.text), 1.0 if kind else PROSE_WEIGHT
                )
    print(f"{total:,} words, {len(examples):,} of them with a choice")
    return examples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("more", type=Path, nargs="*", help="text that has its diacritics")
    parser.add_argument("--root", type=Path, default=Path("/"), help="where the packages are unpacked")
    args = parser.parse_args()
    save_words(frequencies(args.root))
    restorer = DiacriticRestorer(load_pack("ro"))
    lines = [line for path in args.more for line in path.read_text("utf-8").splitlines()]
    texts = dict.fromkeys(definitions(), "d") | dict.fromkeys(programs_text(args.root), "p")
    texts |= dict.fromkeys(lines, "")
    save("diacritics", *examples_of(texts, restorer).fit(PENALTY, FEWEST), SMALLEST_STEPS)


if __name__ == "__main__":
    main()
