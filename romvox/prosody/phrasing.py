"""Divide a sentence into groups, each with one tune, by punctuation and word classes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from romvox.phones import is_vowel
from romvox.prosody.tables import ProsodyTable
from romvox.text.word import Pronunciation, Word, WordClass

Spoken = tuple[Word, Pronunciation]

LONGEST_WORD_PHONES = 40  # anything longer is no real word, and is said in pieces
BALANCE = 0.8  # what a boundary in the middle of a stretch gains over one at its edge
LEANING_COST = 2.0  # of a boundary after a function word, which leans on what follows it
SHORT_GROUP_COST = 1.0  # of a boundary that leaves too few syllables on one side
_FINAL_TUNES = {".": "statement", "¶": "statement", "!": "exclamation", "?": "yes_no", "…": "unfinished"}
_INNER_TUNES = _FINAL_TUNES | {";": "announcement", ":": "announcement", ")": "aside"}
_BEFORE_QUESTION_WORD = (WordClass.PREPOSITION, WordClass.CONJUNCTION)


@dataclass(slots=True)
class Group:
    """Words that are said to one tune."""

    words: list[Spoken]
    tune: str  # a row of the table of tunes
    pause: str = ""  # a row of the table of pauses, or none
    question_word: int = -1  # index into `words`


def split_groups(words: list[Word], table: ProsodyTable) -> list[Group]:
    """Return the groups of a run of words that all have phones. The last group ends the sentence."""
    groups: list[Group] = []
    stretch: list[Spoken] = []
    opening = 0  # the first group of the clause that a question mark would end
    for number, word in enumerate(words, 1):
        pronunciation = word.pronunciation
        assert pronunciation is not None
        if len(pronunciation.phones) > LONGEST_WORD_PHONES:
            stretch += _pieces(word, pronunciation)
        else:
            stretch.append((word, pronunciation))
        mark = word.punctuation
        if number == len(words):
            tune, pause = _FINAL_TUNES.get(mark, "continuation" if mark == "," else "statement"), mark or "."
        elif word.pause_s or (mark and word.pause_s is None):
            tune, pause = _INNER_TUNES.get(mark, "continuation"), mark or "breath"
        else:
            continue
        first = len(groups)
        groups += _divide(stretch, tune, pause, table)
        stretch = []
        if mark == "?":
            _find_question_word(groups, (opening, first))
        if mark in _INNER_TUNES and mark != ")":
            opening = len(groups)
    return groups


def phrases_of(groups: list[Group]) -> Iterator[list[Group]]:
    """Yield the groups from one pause to the next."""
    first = 0
    for end, group in enumerate(groups, 1):
        if group.pause:
            yield groups[first:end]
            first = end


def _pieces(word: Word, pronunciation: Pronunciation) -> list[Spoken]:
    pieces = []
    for start in range(0, len(pronunciation.phones), LONGEST_WORD_PHONES):
        phones = pronunciation.phones[start : start + LONGEST_WORD_PHONES]
        stress = max((index for index, symbol in enumerate(phones) if is_vowel(symbol)), default=-1)
        last = start + LONGEST_WORD_PHONES >= len(pronunciation.phones)
        piece = replace(
            word,
            text="" if start else word.text,
            marks=() if start else word.marks,
            pause_s=word.pause_s if last else None,
        )
        pieces.append((piece, Pronunciation(phones, stress)))
    return pieces


def _find_question_word(groups: list[Group], candidates: tuple[int, int]) -> None:
    """Give a question the falling tune if a question word opens its clause or its last stretch."""
    for group in (groups[index] for index in candidates):
        for index, (_, pronunciation) in enumerate(group.words):
            if pronunciation.word_class is WordClass.QUESTION:
                group.question_word = index
                groups[-1].tune = "statement"
                if group.pause:
                    group.tune = "question_word"
                return
            if pronunciation.word_class not in _BEFORE_QUESTION_WORD:
                break


def _divide(words: list[Spoken], tune: str, pause: str, table: ProsodyTable) -> list[Group]:
    """Divide a stretch with no punctuation into breaths, and those into groups."""
    sizes = [len(pronunciation.syllables) or 1 for _, pronunciation in words]
    if sum(sizes) <= table.phrasing["group_syllables"]:
        return [Group(words, tune, pause)]
    syllables = [0, *accumulate(sizes)]
    groups = []
    for start, end in _spans(words, syllables, 0, len(words), table.phrasing["breath_syllables"], table):
        for first, last in _spans(words, syllables, start, end, table.phrasing["group_syllables"], table):
            groups.append(Group(words[first:last], "group"))
        groups[-1].tune, groups[-1].pause = "continuation", "breath"
    groups[-1].tune, groups[-1].pause = tune, pause
    return groups


def _boundary(following: Spoken, table: ProsodyTable) -> float:
    """Return how well a boundary sits before a word: by its own row, by its ending's, or by its class's."""
    (word, pronunciation), rows = following, table.boundaries
    by_ending = rows.get(f"ending:{word.text[-3:]}") if len(word.text) > 5 else None
    return rows.get(
        f"word:{word.text}", rows[pronunciation.word_class.value] if by_ending is None else by_ending
    )


def _spans(
    words: list[Spoken], syllables: list[int], start: int, end: int, longest: float, table: ProsodyTable
) -> list[tuple[int, int]]:
    """Cut `words[start:end]`, from the left, into spans of about `longest` syllables at most."""
    shortest = max(table.phrasing["shortest_group"], longest / 4)
    spans = []
    while end - start > 1 and (left := syllables[end] - syllables[start]) > longest:
        ideal = min(left / 2, longest * 0.75)
        best, best_score = start + 1, -float("inf")
        for index in range(start + 1, end):
            size = syllables[index] - syllables[start]
            if size > longest:
                break
            score = _boundary(words[index], table) - BALANCE * abs(size - ideal) / ideal
            previous = words[index - 1][1]
            if previous.word_class is not WordClass.ENCLITIC and (
                previous.weak or previous.word_class is not WordClass.CONTENT
            ):
                score -= LEANING_COST
            if min(size, left - size) < shortest:
                score -= SHORT_GROUP_COST
            if score > best_score:
                best, best_score = index, score
        spans.append((start, best))
        start = best
    return [*spans, (start, end)]
