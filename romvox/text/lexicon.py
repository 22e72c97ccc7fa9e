"""Lexicons: abbreviations and pronunciations, the language's own and the user's. See docs/text.md."""

from collections.abc import Iterator
from typing import NamedTuple, NoReturn, Protocol

from romvox.errors import Report, RomvoxError
from romvox.io.textfile import Source, display_name, read_text
from romvox.text.cleaning import Cleaner
from romvox.text.ipa import format_ipa
from romvox.text.orthography import Orthography
from romvox.text.reading import Place, compile_once
from romvox.text.word import Sentence

FORMAT_NAME, FORMAT_VERSION = "romvox-lexicon", 1
ANYWHERE, BEFORE_NUMBER, BEFORE_NAME, OFTEN_LAST = SECTIONS = (
    "anywhere",
    "before a number",
    "before a name",
    "may end a sentence",
)
MAX_ENTRIES = 500_000
MAX_WRITTEN, MAX_SPOKEN = 100, 1000  # characters
_COMMENT = r"(?<=[^=\s])\s{1,80}# (?!=)"  # after an entry; "C#" and "tasta # = diez" have none


class LexiconEntry(NamedTuple):
    """One line of a lexicon file."""

    written: str
    spoken: str  # as in the file; in a `Lexicon`, in the form of `Reading.spoken`
    section: str  # one of `SECTIONS`


class Normaliser(Protocol):
    """Turns text into sentences of words, as `Language.normalise` does."""

    def __call__(self, text: str, *, report: Report) -> Iterator[Sentence]: ...


def parse_lexicon(text: str, name: str) -> Iterator[tuple[int, LexiconEntry]]:
    """Yield each entry of a lexicon file's text with its line number. Messages call the file `name`."""
    section, count = ANYWHERE, 0
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if not line or line[0] == "#":
            continue
        if line.startswith(FORMAT_NAME):
            if (version := line.removeprefix(FORMAT_NAME).strip()) != str(FORMAT_VERSION):
                cause = f"this ROMVOX reads lexicons of version {FORMAT_VERSION}, not {version[:20]!r}"
                raise RomvoxError(f"{name}:{number}: {cause}")
            continue
        line = compile_once(_COMMENT).split(line, maxsplit=1)[0] if "#" in line else line
        separator = "\t" if "\t" in line and "=" not in line else " = " if " = " in line else "="
        written, _, spoken = map(str.strip, line.partition(separator))
        if not spoken and line[0] == "[" and line[-1] == "]":
            section = " ".join(line[1:-1].lower().split())
            if section not in SECTIONS:
                raise RomvoxError(f"{name}:{number}: unknown section: choose from {', '.join(SECTIONS)}")
            continue
        count += 1
        if not written or not spoken:
            raise RomvoxError(f"{name}:{number}: expected WRITTEN = SPOKEN or WRITTEN = /IPA/")
        _check_size(f"{name}:{number}", written, spoken, count)
        yield number, LexiconEntry(written, spoken, section)


def read_lexicon(
    path: Source, orthography: Orthography, normalise: Normaliser, *, in_pack: bool = False
) -> list[LexiconEntry]:
    """Return the checked entries of a user's file, ready for `Lexicon.add`.

    An entry's words are read as `normalise` reads them now, so no entry can lead back to itself. A
    language's own file, which is `in_pack`, may also give a word with its IPA, as in "wifi/ˈwajfaj".
    """
    name, cleaner, entries = display_name(path), Cleaner(orthography), []
    text = read_text(path, language=orthography.code)
    for line, (typed, spoken, section) in (
        _pls(text, name) if text.lstrip()[:1] == "<" else parse_lexicon(text, name)
    ):
        written = " ".join(cleaner.clean(typed).text.split())
        try:
            if spoken[0] == "/":
                tokens = _from_ipa(written, spoken, orthography)
            elif in_pack and _is_spoken_form(spoken, orthography):
                tokens = spoken.split()
            else:
                tokens = _from_words(spoken, normalise)
            if not written or not tokens:
                _refuse("the entry has nothing to speak")
        except RomvoxError as error:
            raise RomvoxError(f"{name}:{line}: {error}") from error
        entries.append(LexiconEntry(written, " ".join(tokens), section))
    return entries


def _pls(text: str, name: str) -> Iterator[tuple[int, LexiconEntry]]:
    from romvox.text.pls import is_pls, parse_pls

    if not is_pls(text):  # its first entry is for the sign <
        yield from parse_lexicon(text, name)
        return
    for count, (number, written, spoken) in enumerate(parse_pls(text, name), 1):
        _check_size(f"{name}:{number}", written, spoken, count)
        yield number, LexiconEntry(written, spoken, ANYWHERE)


def _check_size(origin: str, written: str, spoken: str, count: int) -> None:
    if len(written) > MAX_WRITTEN or len(spoken) > MAX_SPOKEN:
        raise RomvoxError(
            f"{origin}: an entry has at most {MAX_WRITTEN} characters before = and {MAX_SPOKEN} after"
        )
    if count > MAX_ENTRIES:
        raise RomvoxError(f"{origin}: more than {MAX_ENTRIES:,} entries")


def _is_spoken_form(spoken: str, orthography: Orthography) -> bool:
    try:
        orthography.check_spoken(spoken)
    except RomvoxError:
        return False
    return all("/" in token or set(token) & set(orthography.vowels) for token in spoken.split())


def _from_ipa(written: str, spoken: str, orthography: Orthography) -> list[str]:
    """Return a word for each written one if the IPA has as many, or else one word for all."""
    texts = ["".join([c for c in word if c.isalnum() or c == "-"]) for word in written.lower().split()]
    sounds = spoken.replace("/", " ").split()
    if len(sounds) != len(texts):
        texts, sounds = ["-".join(texts)], [".".join(sounds)]
    for ipa in sounds:
        orthography.read_ipa(ipa)
    return [f"{text.strip('-') or ipa}/{ipa}" for text, ipa in zip(texts, sounds, strict=True)]


def _from_words(spoken: str, normalise: Normaliser) -> list[str]:
    tokens = []
    for sentence in normalise(spoken, report=_refuse):
        for word in sentence:
            tokens.append(
                f"{word.text}/{format_ipa(word.pronunciation)}" if word.pronunciation else word.text
            )
            tokens += [","] if word.punctuation == "," else []
    return tokens


def _refuse(cause: str) -> NoReturn:
    raise RomvoxError(cause.removesuffix(": left out"))


class Lexicon:
    """Entries by their written form. The longest that fits wins, and of equals the last added."""

    def __init__(self) -> None:
        self._entries: dict[str, list[LexiconEntry]] = {}  # by the lower-case form, less its final period
        self._lengths: dict[str, set[int]] = {}  # of those forms, by their first two characters
        self.first_words: dict[str, set[str]] = {}  # with the next three characters of their entries

    def add(self, entries: list[LexiconEntry]) -> None:
        """Add entries whose `spoken` is in the form of `Reading.spoken`."""
        for entry in entries:
            self._add(entry)

    def _add(self, entry: LexiconEntry) -> None:
        key = (entry.written.removesuffix(".") or ".").lower()
        entries = self._entries.setdefault(key, [])
        # The same entry with a period must be tried first, to take that period.
        with_period = LexiconEntry(f"{entry.written}.", entry.spoken, entry.section) if entries else None
        entries.insert(entries.index(with_period) if with_period in entries else len(entries), entry)
        self._lengths.setdefault(key[:2], set()).add(len(key))
        first = key.partition(" ")[0].rstrip(".,;:!?")
        if not entry.written[: max(2, len(first))].isupper() or len(first) == 1:
            self.first_words.setdefault(first, set()).add(entry.written.lower()[len(first) :][:3])

    def may_start(self, word: str, text: str, end: int) -> bool:
        """Tell whether an entry may start with the plain word that ends at `end`, or with its first part."""
        following = text[end : end + 3].lower().replace("\n", " ")
        return "" in self.first_words.get(word.partition("-")[0], ()) or any(
            following.startswith(rest) for rest in self.first_words.get(word, ())
        )

    def calls_for_more(self, token: str) -> bool:
        """Tell whether a token is an abbreviation, with its period, that seldom ends a sentence."""
        entries = self._entries.get(token[:-1].lower(), ()) if token.endswith(".") else ()
        return any(entry.section != OFTEN_LAST and entry.written.endswith(".") for entry in entries)

    def find(self, place: Place) -> tuple[LexiconEntry, int] | None:
        """Return the entry that starts at `place`, and where it ends, short of any final period."""
        text, start = place.text, place.start
        opening = text[start : start + 2].lower()
        for length in sorted({*self._lengths.get(opening, ()), *self._lengths.get(opening[0], ())})[::-1]:
            end = start + length
            found = text[start:end].replace("\n", " ")
            if end <= len(text) and _is_whole(text, end):
                for entry in reversed(self._entries.get(found.lower(), ())):
                    if _fits(entry, found, text, end):
                        return entry, end
        return None


def _is_whole(text: str, end: int) -> bool:
    return not (text[end - 1].isalnum() and text[end : end + 1].isalnum())


def _fits(entry: LexiconEntry, found: str, text: str, end: int) -> bool:
    written, _, section = entry
    dotted = written.endswith(".") and written != "."
    if dotted and not text.startswith(".", end):
        return False
    if not written.islower() and found not in (stem := written[: len(found)], stem.upper()):
        return False
    if section == BEFORE_NUMBER:
        # Numbers of flats and articles hold letters too: "bl. A2", "lit. b)", "cap. IV".
        pattern = r"\.?:?\s{0,8}(?:[(+]?\d|[IVXLC]{2,8}\b|[A-Z]{1,2}\d|\(?[a-z]\)|[A-Z](?![\w-]| [a-z]))"
        is_initial = len(found) == 1 and found.isupper()
        return not is_initial and bool(compile_once(pattern).match(text, end))
    if section == BEFORE_NAME:
        following = text[end + dotted : end + 12].lstrip(' \n"„“«')
        return following[:1].isupper() or following[:1].isdigit()
    return True
