"""Words on their way from the normaliser, through pronunciation, to prosody."""

from dataclasses import dataclass, field
from enum import Enum
from itertools import pairwise

from romvox.phones import PAUSE

LONGEST_PAUSE_S = 60.0  # that markup or a table may ask for


class WordClass(Enum):
    """What phrasing needs to know of a word's part of speech. `function_words.txt` uses these names."""

    CONTENT = "content"
    DETERMINER = "determiner"
    PREPOSITION = "preposition"
    CONJUNCTION = "conjunction"  # coordinating
    SUBORDINATOR = "subordinator"  # opens a clause: relative words, "că", "dacă"
    PRONOUN = "pronoun"  # weak pronouns and clitics
    ENCLITIC = "enclitic"  # leans on the word before it: the possessive of "το σπίτι μου"
    AUXILIARY = "auxiliary"  # also verbal particles
    NEGATION = "negation"
    QUESTION = "question"  # asks a question when it opens one


@dataclass(frozen=True, slots=True)
class Pronunciation:
    """A word's phones, with its stress, syllables and class."""

    phones: tuple[str, ...]  # IPA, as `romvox.phones.sound_of` takes it
    stress: int = -1  # index of the vowel with the word's stress; -1 if there is no vowel
    syllables: tuple[int, ...] = (0,)  # index of each syllable's first phone
    word_class: WordClass = WordClass.CONTENT
    weak: bool = False  # a function word, said without its stress


@dataclass(frozen=True, slots=True)
class Style:
    """How markup asks for a word to be said. Factors multiply the caller's own."""

    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    emphasis: float = 0.0  # -1 reduced, 0 plain, 1 moderate, 2 strong
    voice: str | None = None
    bleeped: bool = False  # a tone takes its place
    language: str | None = None  # the code that markup gives its language, without a region


PLAIN = Style()


@dataclass(slots=True)
class Word:
    """One spoken word. Each stage fills in its part."""

    text: str  # lower-case letters in standard spelling; may hold hyphens and an acute accent
    start: int  # the characters of the source text that it came from
    end: int
    punctuation: str = ""  # the strongest mark before the next word: one of , ; : — ( ) … . ! ? or ¶
    pronunciation: Pronunciation | None = None  # set early by markup or a user's lexicon
    style: Style = PLAIN
    pause_s: float | None = None  # an explicit pause after the word, in place of its punctuation's
    marks: tuple[str, ...] = ()  # SSML marks that stand before the word
    ends_paragraph: bool = False
    written: str = field(default="", compare=False)  # as typed, if it is one of the writer's own words


Sentence = list[Word]


def diphones_of(sentence: Sentence) -> list[tuple[str, str]]:
    """Return the diphones of a pronounced sentence, with a pause at both ends and at its punctuation."""
    phones = [PAUSE]
    for word in sentence:
        phones += word.pronunciation.phones if word.pronunciation else ()
        if (word.punctuation or word is sentence[-1]) and phones[-1] != PAUSE:
            phones.append(PAUSE)
    return list(pairwise(phones))
