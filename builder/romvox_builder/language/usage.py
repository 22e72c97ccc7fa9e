"""The tables that a corpus's text gives a learned front end: function words, diphones and some sentences."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from romvox.front_end import FrontEnd
from romvox.packs import Pack
from romvox.phones import is_vowel
from romvox.text.dictionary.pronouncer import DictionaryPronouncer, front_end_of
from romvox.text.language import Language, language_of
from romvox.text.word import diphones_of
from romvox_builder.language.front_ends import written_words
from romvox_builder.prompts import DIPHONES, TEST_SENTENCES, dictionary_phrases

# A word of one syllable is weak if it is this short, or else this common and seldom ends a phrase.
WEAK_LETTERS, WEAK_SHARE, WEAK_COUNT, MAX_FINAL_SHARE = 2, 0.002, 4, 0.1
LONGEST_WEAK = 5  # letters
MOST_TEXTS = 3000  # that are counted
SENTENCES, SENTENCE_WORDS = 30, range(5, 16)
_PHRASE_END = r"[,.;:!?…()—]"


def with_usage(pack: Pack, texts: Sequence[str]) -> Pack:
    """Return `pack` with a carried front end, and in it each of these tables that its folders lack."""
    front_end = front_end_of(pack)
    assert front_end is not None
    texts = texts[:: len(texts) // MOST_TEXTS + 1]
    phrases = [
        words for text in texts for part in re.split(_PHRASE_END, text) if (words := written_words(part))
    ]
    pack = _with_tables(pack, front_end, dict(_word_tables(DictionaryPronouncer(pack), phrases)), {})
    assert pack.carried is not None
    sentences = [text for text in texts if len(text.split()) in SENTENCE_WORDS and text.isprintable()]
    sentences = sentences[:: len(sentences) // SENTENCES + 1]
    tables = {DIPHONES: _diphones(language_of(pack), texts), TEST_SENTENCES: "\n".join(sentences)}
    return _with_tables(pack, pack.carried, tables, {"sample": "".join(sentences[:1])})


def _with_tables(pack: Pack, front_end: FrontEnd, tables: dict[str, str], settings: dict[str, str]) -> Pack:
    about = front_end.about
    tables = about.tables | {name: text for name, text in tables.items() if not pack.table(name)}
    return pack._replace(
        carried=front_end.with_about(about._replace(tables=tables, settings=about.settings | settings))
    )


def _word_tables(pronouncer: DictionaryPronouncer, phrases: Sequence[list[str]]) -> Iterator[tuple[str, str]]:
    counts = Counter(word for words in phrases for word in words)
    final = Counter(words[-1] for words in phrases if len(words) > 1)
    inner = Counter(word for words in phrases for word in words[:-1])
    least = max(WEAK_SHARE * counts.total(), WEAK_COUNT)
    common = {word for word, n in inner.items() if n >= least and final[word] <= MAX_FINAL_SHARE * n}
    short = {word for word in (*pronouncer.entries.words(), *inner) if len(word) <= WEAK_LETTERS}
    settings = pronouncer.front_end.about.settings
    letters = {word for word in common if len(word) == 1} | set(settings["vowels"]) & (short | set("aeiouy"))
    weak = [
        word
        for word in sorted(common | letters | {word for word in short if len(word) > 1})
        if len(word) <= LONGEST_WEAK
        and not final[word] > inner[word]
        and "\u0301" not in unicodedata.normalize("NFD", word)
        and sum(map(is_vowel, pronouncer.pronunciations(word)[0].phones)) <= 1
    ]
    # Most such words lean on the next one, as a preposition does.
    yield "function_words.txt", f"preposition: {' '.join(weak)}"
    vowelless = [word for word in sorted(common) if set(word).isdisjoint(settings["vowels"] or word)]
    yield (
        "word_sets.txt",
        f"letter words: {' '.join(sorted(letters))}\nvowelless words: {' '.join(vowelless)}",
    )


def _diphones(language: Language, texts: Sequence[str]) -> str:
    """Count those of the corpus and of the dictionary, since the corpus cannot show its own gaps."""
    lines = [*texts, *islice(dictionary_phrases(language), MOST_TEXTS // 2)]
    sentences = (sentence for line in lines for sentence in language.sentences(line, report=lambda _: None))
    counts = Counter(diphone for sentence in sentences for diphone in diphones_of(sentence))
    return "\n".join(f"{left} {right} {count}" for (left, right), count in counts.most_common() if count > 1)
