"""A language's front end: text in, sentences of pronounced words out."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain

from romvox.errors import Report, RomvoxError, warn
from romvox.folders import config_folder
from romvox.front_end import DICTIONARY_FILE
from romvox.packs import Pack, is_bundled, language_codes, load_pack
from romvox.text.cleaning import Cleaner
from romvox.text.lexicon import Lexicon, parse_lexicon, read_lexicon
from romvox.text.orthography import Orthography, load_orthography
from romvox.text.reading import Place
from romvox.text.rules import Firing
from romvox.text.scanner import Scanner, passages
from romvox.text.scripts import ScriptCheck, report_skipped
from romvox.text.spelling import name
from romvox.text.word import Pronunciation, Sentence, Word

__all__ = ["Language", "language_of", "load_language"]

# The kinds of SSML's say-as: those that spell, and the rest.
_SPELLED = ("characters", "character", "char", "tts:char", "spell-out", "letters", "verbatim")
_KINDS = (
    "cardinal", "number", "ordinal", "digits", "tts:digits", "fraction", "telephone", "date", "time",
    "duration", "currency", "unit", "address", "name", "tts:key",
)  # fmt: skip

LexiconPath = str | os.PathLike[str]


def load_language(code: str, *, lexicons: Iterable[LexiconPath] = ()) -> "Language":
    """Load a language with the user's own lexicon, if any, and then `lexicons`. Later entries win."""
    return language_of(load_pack(code), lexicons=lexicons)


def language_of(pack: Pack, *, lexicons: Iterable[LexiconPath] = (), emoji: bool = False) -> "Language":
    """Do as `load_language` does, for a pack such as that of `romvox.packs.voice_pack`."""
    if not pack.reads_text:
        raise RomvoxError(
            f"this voice's language is {pack.code!r}, and text can be read only in "
            f"{', '.join(language_codes())}; give it phones with --pho"
        )
    if pack.carried or pack.table(DICTIONARY_FILE):
        from romvox.text.dictionary.orthography import load_dictionary_orthography

        orthography: Orthography = load_dictionary_orthography(pack)
    else:
        orthography = load_orthography(pack)
    own = config_folder() / "lexicons" / f"{os.path.basename(pack.code)}.txt"  # noqa: PTH119 (a voice's code)
    paths = [lexicons] if isinstance(lexicons, str | os.PathLike) else list(lexicons)
    return Language(orthography, [own, *paths] if os.path.exists(own) else paths, emoji)  # noqa: PTH110 (never raises)


class Language:
    """The front end of one language with some lexicons. It keeps no state, so threads may share one."""

    def __init__(
        self, orthography: Orthography, lexicons: Iterable[LexiconPath] = (), emoji: bool = False
    ) -> None:
        self.code, self.phones, self.pack = orthography.code, orthography.phones, orthography.pack
        self.orthography = orthography
        self._cleaner = Cleaner(orthography)
        self._closing = (*".!?…", *[mark for mark, same in orthography.variants.items() if same == "?"])
        self._scripts = ScriptCheck(orthography)
        self._lexicon = Lexicon()
        self._scanner = Scanner(orthography, self._lexicon, emoji)
        orthography.check_tables()
        for table in self.pack.layers("abbreviations.txt"):
            if is_bundled(table):
                entries = [entry for _, entry in parse_lexicon(table.read_text("utf-8"), table.name)]
            else:
                entries = read_lexicon(table, orthography, self.normalise, in_pack=True)
            self._lexicon.add(entries)
        for path in lexicons:
            self._lexicon.add(read_lexicon(path, orthography, self.normalise))

    @cached_property
    def plain_word(self) -> str:
        """Some word that is read as it is written, for markup to put in the place of other words."""
        numeral = self.orthography.number("8").partition(" ")[0].partition("/")[0]
        return numeral or self.orthography.vowels[0] * 2

    def sentences(self, text: str | Iterable[str], *, report: Report = warn) -> Iterator[Sentence]:
        """Yield pronounced sentences as the text, whole or in pieces, is read.

        A text of one letter or sign is spoken by its name, as a screen reader needs.
        """
        found = self.passages(text)
        first = next(found, (0, ""))
        ahead = [first]
        character = first[1].strip()
        if len(character) <= 3 and len(self._cleaner.clean(character).text) == 1:
            ahead += [following] if (following := next(found, None)) else []
            if not following and (words := self._named(character, first[0] + first[1].index(character))):
                self.pronounce(words)
                yield words
                return
        for sentence in self._normalise(chain(ahead, found), report):
            self.orthography.pronounce(sentence)
            yield sentence

    def normalise(self, text: str | Iterable[str], *, report: Report = warn) -> Iterator[Sentence]:
        """Yield sentences of words. Only letters' names and lexicon entries have a pronunciation yet."""
        return self._normalise(self.passages(text), report)

    def pronounce(self, sentence: Sentence) -> None:
        """Fill in the pronunciation of each word that has none."""
        self.orthography.pronounce(sentence)

    def explain(self, word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
        """Return the letter rules that give a word its phones, in order. A stressed phone may start with ˈ.

        `word` is a `Word.text`. Of a homograph's readings this takes the one with the phones and stress
        of `pronunciation`, or else the usual one.
        """
        return self.orthography.explain(word, pronunciation)

    def say_as(
        self, text: str, interpret_as: str, format: str | None = None, *, report: Report = warn
    ) -> list[Word]:
        """Read text as SSML's say-as asks. Text that is not of that kind is read as usual."""
        kind = interpret_as.strip().lower()
        if kind in _SPELLED:
            return self._spelled(text, report_skipped(report))
        if kind not in _KINDS:
            raise RomvoxError(f"unknown kind of say-as {interpret_as[:40]!r}")
        cleaned = self._cleaner.clean(text).text.strip()
        if kind in ("digits", "tts:digits") and cleaned.isdigit():
            return self._spelled(text, report_skipped(report))
        spoken = self.orthography.say_as(cleaned, kind, format)
        if spoken is None:
            return list(chain.from_iterable(self.normalise(text, report=report)))
        words: list[Word] = []
        for token in spoken.split():
            if token[0].isalpha():
                words.append(self._scanner.word(token, 0, len(text)))
            elif words:
                words[-1].punctuation = token
        return words

    def unwrapped(self, passage: str) -> str:
        """Return a passage with the words that were split at the ends of its lines joined again."""
        return self._cleaner.clean(passage).text if "\n" in passage.strip() else passage

    def passages(self, text: str | Iterable[str]) -> Iterator[tuple[int, str]]:
        """Yield the stretches of a text that no sentence runs out of, each after its offset."""
        if isinstance(text, str) and "\n" not in text:
            return iter([(0, text)])
        return passages(text, self._goes_on, self._closing)

    def _goes_on(self, token: str) -> bool:
        token = self._cleaner.clean(token).text
        return token in self.orthography.linking_words or self._lexicon.calls_for_more(token)

    def _normalise(self, found: Iterable[tuple[int, str]], report: Report) -> Iterator[Sentence]:
        skipped = report_skipped(report)
        complaint = None
        for offset, passage in found:
            cleaned = self._cleaner.clean(passage)
            if not complaint and (complaint := self._scripts.complaint(cleaned.text)):
                report(complaint)
            for sentence in self._scanner.sentences(cleaned.text, skipped):
                if len(cleaned.shifts) > 1:
                    for word in sentence:
                        word.start, word.end = cleaned.source(word.start), cleaned.source(word.end)
                        word.end = max(word.end, word.start + 1)
                if offset:
                    for word in sentence:
                        word.start += offset
                        word.end += offset
                yield sentence

    def _named(self, character: str, offset: int) -> list[Word]:
        """Return a lone character's name, unless a lexicon has its own reading of it."""
        if self._lexicon.find(Place(self._cleaner.clean(character).text, 0, [])):
            return []
        words = self._spelled(character, lambda _: None)
        for word in words:
            word.start, word.end = offset, offset + len(character)
        return words

    def _spelled(self, text: str, skipped: Callable[[str], None]) -> list[Word]:
        cleaned = self._cleaner.clean(text)
        words: list[Word] = []
        for position, character in enumerate(cleaned.text):
            if character.isspace() and len(cleaned.text) > 1:
                if words:
                    words[-1].punctuation = ","
                continue
            spoken = name(character, self.orthography)
            if not spoken and (read := self._scanner.tokens.emoji(Place(character, 0, []))):
                spoken = read.spoken
            if not spoken:
                skipped(character)
            start = cleaned.source(position)
            words += [self._scanner.word(token, start, start + 1) for token in spoken.split()]
        return words
