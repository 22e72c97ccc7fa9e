"""Fit the network that restores Romanian diacritics, and the word frequencies that it leans on.

    apt-get install gimp-help-ro installation-guide-amd64 libreoffice-l10n-ro firefox-esr-l10n-ro \
        thunderbird-l10n-ro mediawiki wordpress-l10n gnucash-common freeciv-data onboard-data \
        chromium-l10n inkscape vlc-l10n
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
import struct
import textwrap
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from fitting import Examples, save
from train_ro_network import Example, Question, train
from wordfreq import get_frequency_dict

from romvox.languages.ro.candidates import MARKED, MORE_WORDS, UNLISTED_ZIPF, Candidates, letter_cues
from romvox.languages.ro.diacritics import DiacriticRestorer
from romvox.languages.ro.dictionary import spelled_like
from romvox.languages.ro.spelling import bare
from romvox.languages.ro.weights import keys_of
from romvox.packs import load_pack
from romvox.text.scanner import MAX_SENTENCE_WORDS
from romvox.text.word import Sentence, Word

FEWEST, SMALLEST_STEPS = 4, 1  # of the model of letters
PASSES = 5
CARELESS = "si", "in", "daca", "pana", "insa", "inca"  # words, but far more often slips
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
    "usr/share/locale/ro/LC_MESSAGES/inkscape.mo",
    "usr/share/locale/ro/LC_MESSAGES/vlc.mo",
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
    yield from chromium_text((root / "usr/lib/chromium/locales/ro.pak").read_bytes())


def chromium_text(pak: bytes) -> Iterator[str]:
    """Yield the messages of a pack of format 5: a header, a number and an offset for each, and the texts."""
    [count] = struct.unpack_from("<H", pak, 8)
    offsets = [offset for _, offset in struct.iter_unpack("<HI", pak[12 : 12 + 6 * (count + 1)])]
    yield from (re.sub("<[^>]*>", "", pak[a:b].decode(errors="replace")) for a, b in pairwise(offsets))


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
    words = [Word(each[1].lower(), *each.span(1), each[2], written=each[1]) for each in found]
    return [word for word in words if len(word.text) == 1 or not word.written.isupper()]  # no acronyms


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


def careful_sentences(texts: dict[str, str], candidates: Candidates) -> Iterator[tuple[Sentence, str]]:
    """Yield each Romanian sentence that was typed with all its diacritics, once, with its text's kind."""
    seen = set()
    for text, kind in texts.items():
        words = words_of(text)
        ways = [(word.text, candidates.spellings(bare(word.text))) for word in words]
        is_careless = any(t in CARELESS or (forms and t not in forms and t.isascii()) for t, forms in ways)
        if is_careless or sum(bool(forms) for _, forms in ways) < 0.75 * len(words):
            continue
        ends = [at for at, word in enumerate(words, 1) if word.punctuation in (".", "!", "?")]
        for start, end in pairwise([0, *ends, len(words)]):
            sentence = words[start:end][:MAX_SENTENCE_WORDS]
            if len(sentence) > 2 and (key := " ".join(word.text for word in sentence)) not in seen:
                seen.add(key)
                yield sentence, kind


def examples_of(texts: dict[str, str], restorer: DiacriticRestorer) -> list[Example]:
    """Each text has a kind. As a trait of its words, that takes up what is peculiar to manuals."""
    sentences, seen = [], Counter()
    for sentence, kind in careful_sentences(texts, restorer.candidates):
        questions, own, weight = [], [kind] if kind else [], 1.0 if kind else PROSE_WEIGHT
        for index, word in enumerate(sentence):
            forms = restorer.candidates.spellings(bare(word.text))
            seen[bare(word.text)] += 1
            # A definition or a label starts with a noun that has no article, as few sentences do.
            is_heading = index == 0 and (kind == "d" or not sentence[-1].punctuation)
            is_foregone = word.text in ("și", "în", "de", "la") and seen[bare(word.text)] > MOST_OF_A_WORD
            if len(forms) > 1 and word.text in forms and not is_foregone and not is_heading:
                choice = restorer.candidates.choice(bare(word.text))
                right = choice.forms.index(word.text)
                questions.append(Question(index, choice.traits, right, weight))
        if questions:
            words = [(*spelling, *place, *own) for spelling, place in restorer.word_traits(sentence)]
            sentences.append(Example(words, questions))
    print(f"{seen.total():,} words, {len(sentences):,} sentences with a choice")
    return sentences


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
    train("diacritics", examples_of(texts, restorer), PASSES)


if __name__ == "__main__":
    main()
