"""Scripts to read aloud, chosen greedily to cover a language's diphones.

The candidates are sentences from any text, and nonsense carrier words. docs/recording.md describes the
tables in a language's `prompts` folder.
"""

import heapq
import itertools
import random
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from romvox.errors import Report, RomvoxError
from romvox.io.lists import ListRow, parse_list
from romvox.io.tables import Line, Syntax, each_layer, read_tables, spaced, tabbed
from romvox.packs import Pack
from romvox.phones import PAUSE, is_vowel
from romvox.settings import ROW_OPTIONS
from romvox.text.dictionary.orthography import DictionaryOrthography
from romvox.text.language import Language
from romvox.text.word import Sentence, diphones_of

SENTENCES = "prompts/sentences.txt"
DIPHONES = "prompts/diphones.tsv"
CARRIERS = "prompts/carriers.txt"
TEST_SENTENCES = "evaluation/sentences.txt"  # for `romvox compare`
SPELLING = "prompts/spelling.txt"
MAX_LIST_LINES = 50_000  # of sentences or of diphones
MAX_DIPHONE_COUNT = 1e15
MAX_RESPELLINGS = 200
MAX_CHOICES, MAX_CHOICE_LETTERS = 6, 12  # in a row of CARRIERS; every combination of four rows may be tried

MAX_WORDS = 16  # about one breath
PHRASE_WORDS, PHRASE_WORD_LETTERS = 4, range(3, 12)  # of a prompt that is made of a dictionary's words
SECONDS_A_PHONE = 0.08  # careful reading
REPEAT_WORTH = 0.25  # of each further take of a diphone, against the one before: choice helps, gaps hurt
SHARE_POWER = 0.5  # 1 would chase only common diphones, and 0 would treat the rarest as their equal
SETUP_S = 1.5  # the cost of starting any take, which keeps single words from crowding out sentences

_QUOTES = re.compile(r'["„“”«»*_]')
_CONTEXTS = ("before vowel", "before consonant", "after vowel", "after consonant")

Diphone = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Prompt:
    """One line of a script."""

    text: str
    diphones: tuple[Diphone, ...]

    @property
    def duration_s(self) -> float:
        return len(self.diphones) * SECONDS_A_PHONE


def diphone_name(diphone: Diphone) -> str:
    """Return a diphone as it is printed, such as "t-a"."""
    return "-".join(diphone)


# A language's tables


def _rows(pack: Pack, table: str, max_lines: int, syntax: Syntax = spaced) -> Iterator[Line]:
    """Yield the rows of the top layer's table, since a user's list replaces the bundled one."""
    if pack.table(table):
        return read_tables(pack.layers(table)[-1:], syntax, language=pack.code, max_lines=max_lines)
    return (line for _, lines in each_layer(pack, table, syntax, max_lines=max_lines) for line in lines)


def own_sentences(pack: Pack, table: str = SENTENCES) -> list[Line]:
    """Return the lines of a language's table of sentences, each in its `text`. Empty if it has none."""
    return list(_rows(pack, table, MAX_LIST_LINES, tabbed))


def diphone_shares(pack: Pack) -> dict[Diphone, float]:
    """Return each diphone's share of running text, commonest first. Empty if the language has no counts."""
    counts: dict[Diphone, float] = {}
    for line in _rows(pack, DIPHONES, MAX_LIST_LINES):
        if len(line.words) != 3:
            raise line.error("expected PHONE PHONE COUNT")
        left, right, count = line.words
        if (left, right) in counts:
            raise line.error(f"{diphone_name((left, right))} is listed twice")
        counts[left, right] = line.number(count, "the count", 1, MAX_DIPHONE_COUNT)
    return _shares(counts)


def shares_in(prompts: Iterable[Prompt]) -> dict[Diphone, float]:
    """Return each diphone's share of `prompts`, commonest first."""
    return _shares(Counter(diphone for prompt in prompts for diphone in prompt.diphones))


def _shares(counts: Mapping[Diphone, float]) -> dict[Diphone, float]:
    total = sum(counts.values())
    return {diphone: counts[diphone] / total for diphone in sorted(counts, key=lambda each: -counts[each])}


def read_respellings(pack: Pack, table: str) -> dict[str, str]:
    """Return a language's table of `LETTERS REPLACEMENT` rows, for `respell`. Empty if it has none."""
    respellings = {}
    for line in _rows(pack, table, MAX_RESPELLINGS):
        if len(line.words) != 2 or max(map(len, line.words)) > MAX_CHOICE_LETTERS:
            raise line.error(f"expected LETTERS REPLACEMENT, each of up to {MAX_CHOICE_LETTERS} letters")
        if line.words[0] in respellings:
            raise line.error(f"{line.words[0]} is listed twice")
        respellings[line.words[0]] = line.words[1]
    return respellings


def respell(text: str, respellings: Mapping[str, str], pattern: str = "{0}") -> str:
    """Replace letters in one pass, the longest first. `pattern` is a regular expression to put them in."""
    if not respellings:
        return text
    letters = "|".join(map(re.escape, sorted(respellings, key=len, reverse=True)))
    return re.sub(pattern.format(f"(?:{letters})"), lambda found: respellings[found[0]], text)


# Sentences


def listed_texts(text: str, name: str, report: Report) -> list[ListRow]:
    """Return the usable rows of a list, or its plain lines, as `romvox batch` reads the file `name`.

    `report` is told of the rows that are left out, and of settings in a row, which only a batch obeys.
    """
    rows = parse_list(text, name, options=ROW_OPTIONS, report=report, explain=report)
    if rows and all(row.error for row in rows):
        raise RomvoxError(f"{rows[0].origin}: {rows[0].error}")
    for row in rows:
        if row.error:
            report(f"skipped {row.origin}: {row.error}")
    if options := sorted({option for row in rows for option in row.options}):
        report(f"{name}: only a batch obeys the {', '.join(options)} of a row")
    return [row for row in rows if not row.error]


def running_text(text: str, name: str, report: Report) -> str:
    """Return the texts of a list, each as a paragraph. Prose is returned as it is, since its lines run on."""
    texts = [row.text for row in listed_texts(text, name, report)]
    is_prose = texts == [line.strip() for line in text.split("\n") if line.strip()]
    return text if is_prose else "\n\n".join(texts)


def prompts_in(text: str, language: Language) -> Iterator[Prompt]:
    """Yield the sentences of `text`, and the clauses of long ones.

    Those with numbers, abbreviations or symbols are left out: the reader and the aligner might not agree.
    """
    respellings = read_respellings(language.pack, SPELLING)
    text = _QUOTES.sub("", unicodedata.normalize("NFC", text))
    # A capital at the start of a line opens a new one; other line ends only wrap a paragraph.
    text = re.sub(r"(?<=[\w,])[ \t]*\n(?=[ \t]*(\w))", lambda m: ".\n" if m[1].isupper() else " ", text)
    for sentence in language.sentences(text, report=lambda _: None):
        for words in _clauses(sentence):
            written = " ".join(text[words[0].start : words[-1].end].split())
            if written and _letters(written) == _letters("".join(word.text for word in words)):
                written = respell(written, respellings)
                mark = words[-1].punctuation if words[-1].punctuation in ("?", "!") else "."
                yield Prompt(written[0].upper() + written[1:] + mark, tuple(diphones_of(words)))


def dictionary_phrases(language: Language) -> Iterator[str]:
    """Yield the words of a language's dictionary, shuffled, a few at a time. None, if it has letter rules."""
    if not isinstance(orthography := language.orthography, DictionaryOrthography):
        return
    words = [word for word in orthography.pronouncer.entries.words() if len(word) in PHRASE_WORD_LETTERS]
    random.Random(0).shuffle(words)
    for start in range(0, len(words), PHRASE_WORDS):
        yield " ".join(words[start : start + PHRASE_WORDS]).capitalize() + "."


def _clauses(sentence: Sentence) -> Iterator[Sentence]:
    if 0 < len(sentence) <= MAX_WORDS:
        yield sentence
        return
    start = 0
    for end, word in enumerate(sentence, 1):
        if word.punctuation or end == len(sentence):
            if end - start <= MAX_WORDS:
                yield sentence[start:end]
            start = end


def _letters(text: str) -> str:
    """Drop what the reader does not say, and the accents, which the front end may add."""
    return re.sub(r"[\s\u0300-\u036f,;:'’—–-]", "", unicodedata.normalize("NFD", text.casefold()))


# Carrier words


class CarrierWords:
    """Makes nonsense such as "tapata", which holds one diphone in neutral surroundings."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._contexts: dict[str, list[str]] = {}  # the letters that may stand around the diphone
        self._spellings: dict[str, list[str]] = {PAUSE: [""]}
        self._at_edges: dict[str, str] = {}  # letters that are written otherwise at the ends of a word
        pack = language.pack
        for line in read_tables(pack.layers(CARRIERS), language=pack.code):
            self._add(line)

    def _add(self, line: Line) -> None:
        choices = ["" if word == "-" else word for word in line.words[2:]]
        if len(choices) > MAX_CHOICES or any(len(word) > MAX_CHOICE_LETTERS for word in line.words):
            raise line.error(f"a row may have {MAX_CHOICES} choices, of up to {MAX_CHOICE_LETTERS} letters")
        match line.words:
            case [side, kind, _, *_] if f"{side} {kind}" in _CONTEXTS:
                self._contexts[f"{side} {kind}"] = choices
            case ["spell", phone, _, *_]:
                if phone not in self._language.phones:
                    raise line.error(f"{phone} is not a phone of this language")
                self._spellings[phone] = choices
            case ["edge", letters, _]:
                self._at_edges[letters] = choices[0]
            case _:
                raise line.error(
                    "expected `before|after vowel|consonant LETTERS...`, `spell PHONE LETTERS...` "
                    "or `edge LETTERS REPLACEMENT`"
                )

    def word_for(self, diphone: Diphone) -> Prompt | None:
        """Return the plainest spelling in which the front end finds `diphone`, if there is one."""
        for text in self._candidates(*diphone):
            shown = f"{text.capitalize()}."
            sentences = list(self._language.sentences(shown, report=lambda _: None))
            if len(sentences) == 1 and " ".join(word.text for word in sentences[0]) == text:
                diphones = diphones_of(sentences[0])
                if diphone in diphones:
                    return Prompt(shown, tuple(diphones))
        return None

    def script(self, diphones: Iterable[Diphone]) -> Iterator[Prompt]:
        """Yield a word for each of `diphones` that can be spelt. One word may serve two."""
        seen = set()
        for diphone in diphones:
            if (prompt := self.word_for(diphone)) and prompt.text not in seen:
                seen.add(prompt.text)
                yield prompt

    def _candidates(self, left: str, right: str) -> Iterator[str]:
        """Yield words, then pairs of words, since many diphones arise only where two words meet."""
        starts, ends = self._context("before", left), self._context("after", right)
        lefts, rights = self._spellings.get(left, [left]), self._spellings.get(right, [right])
        for gap, end, start, first, second in itertools.product(("", " "), ends, starts, lefts, rights):
            if not gap or (first and second):
                yield respell(f"{start}{first}{gap}{second}{end}", self._at_edges, r"\b{0}|{0}\b")

    def _context(self, side: str, phone: str) -> list[str]:
        kind = "vowel" if is_vowel(phone) else "consonant"
        return [""] if phone == PAUSE else self._contexts.get(f"{side} {kind}", [""])


# Choosing


def best_first(prompts: Sequence[Prompt], shares: Mapping[Diphone, float]) -> Iterator[Prompt]:
    """Yield the prompts that hold a diphone of `shares`, each the best one to add to those before.

    The best adds most to a voice for the time that it takes to read.
    """
    takes: Counter[Diphone] = Counter()
    weights = {diphone: share**SHARE_POWER for diphone, share in shares.items()}

    def worth(prompt: Prompt) -> float:
        wanted = (diphone for diphone in dict.fromkeys(prompt.diphones) if diphone in weights)
        return sum(weights[d] * REPEAT_WORTH ** takes[d] for d in wanted) / (SETUP_S + prompt.duration_s)

    # A prompt's worth only falls, so a stale value is a bound and few need working out again.
    heap = [(-value, index) for index, prompt in enumerate(prompts) if (value := worth(prompt))]
    heapq.heapify(heap)
    while heap:
        _, index = heapq.heappop(heap)
        fresh = (-worth(prompts[index]), index)
        if heap and fresh > heap[0]:
            heapq.heappush(heap, fresh)
        else:
            takes.update(prompts[index].diphones)
            yield prompts[index]


def gap_script(
    prompts: Sequence[Prompt],
    shares: Mapping[Diphone, float],
    recorded: Collection[Diphone],
    carriers: CarrierWords | None,
) -> Iterator[Prompt]:
    """Yield `prompts` while they hold diphones of `shares` that are not `recorded`, then carrier words."""
    missing = {diphone: share for diphone, share in shares.items() if diphone not in recorded}
    gaps = set(missing)
    words = carriers.script(diphone for diphone in missing if diphone in gaps) if carriers else ()
    for prompt in itertools.chain(best_first(prompts, missing), words):
        if not gaps.isdisjoint(prompt.diphones):
            gaps.difference_update(prompt.diphones)
            yield prompt
        if not gaps:
            return


def lasting(prompts: Iterable[Prompt], duration_s: float) -> Iterator[Prompt]:
    """Yield prompts until they take `duration_s` to say."""
    for prompt in prompts:
        yield prompt
        if (duration_s := duration_s - prompt.duration_s) <= 0:
            return


def format_script(
    prompts: Iterable[Prompt], language: str, taken: Collection[str], delimiter: str = "|"
) -> str:
    """Return `id|text` lines. The ids start with the code `language`, and are not among those `taken`."""
    ids = (name for number in itertools.count(1) if (name := f"{language}_{number:04}") not in taken)
    if taken:  # the first script may have ids that were never recorded, and so may a second
        prompts = list(prompts)
        script = zlib.crc32(repr((sorted(taken), [prompt.text for prompt in prompts])).encode())
        ids = (f"{language}_{script:08x}_{number:04}" for number in itertools.count(1))
    return "".join(f"{name}{delimiter}{prompt.text}\n" for name, prompt in zip(ids, prompts, strict=False))
