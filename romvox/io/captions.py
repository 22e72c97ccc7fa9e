"""Captions with the text as it was written, a sentence at a time, in lines that can be read at a glance."""

import html
import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from romvox.io.praat import Interval
from romvox.utterance import Utterance

LINE_CHARACTERS, LINES = 42, 2  # the usual limits of subtitles
LINGER_S = 0.5  # a caption stays this long into a pause
CLAUSE_WORTH = 18  # characters of balance that a cut at punctuation is worth
_OPENING = re.compile(r"""(?:(?<=\s)[-–—] ?)?(?:(?<![\w.,!?…])[„“"'‘«(\[¿¡*_]{1,8} ?)?$""")
_TAG = re.compile(r"<(?:desc|metadata)\b.*?</(?:desc|metadata)>|<[^<>]*>", re.DOTALL)
_UNWRITTEN = re.compile(r"\u2060|\\[()]")  # what stands for a star of emphasis, and a formula's brackets
_BEFORE_SIGN = re.compile(r"(?<=\d) (?=[%€$£°])| (?=[?!:;»](?: |$))")


class _Token(NamedTuple):
    start_s: float
    end_s: float
    start: int  # in the source
    end: int
    ends_phrase: bool


def sentence_cues(timed: Iterable[tuple[float, Utterance]], source: str, is_xml: bool) -> list[Interval]:
    """Return the captions of utterances, each paired with its start, whose words point into `source`."""
    tokens = list(_tokens(timed))

    def written(start: int, end: int) -> str:
        text = _UNWRITTEN.sub("", source[start:end])
        return (
            html.unescape(_TAG.sub(lambda tag: "\n" * tag[0].startswith(("</p", "</s>")), text))
            if is_xml
            else text
        )

    # Each word takes the punctuation after it, and the next word any that opens a quotation.
    words = [written(token.start, token.end) for token in tokens]
    gaps = [written(a.end, b.start) for a, b in pairwise(tokens)]
    gaps += [written(tokens[-1].end, len(source)) + "\n"] if tokens else []
    sentences: list[list[Interval]] = [[]]
    opening = written(0, tokens[0].start) if tokens else ""
    for token, word, gap in zip(tokens, words, gaps, strict=True):
        found = _OPENING.search(gap, max(len(gap) - 16, 0))
        cut = found.start() if found else len(gap)
        sentences[-1].append(
            Interval(token.start_s, token.end_s, re.sub(r"\s+", " ", opening + word + gap[:cut]))
        )
        opening = gap[cut:]
        if token.ends_phrase and re.search(r"[.!?…;]|\n\s*\n|^[^,:]*\n", gap):
            sentences.append([])
    cues = [cue for sentence in sentences if sentence for cue in _divided(sentence)]
    limits_s = [cue.start_s for cue in cues[1:]] + [cue.end_s for cue in cues[-1:]]
    return [
        cue._replace(end_s=min(cue.end_s + LINGER_S, limit_s))
        for cue, limit_s in zip(cues, limits_s, strict=True)
    ]


def _tokens(timed: Iterable[tuple[float, Utterance]]) -> Iterator[_Token]:
    """Yield the written tokens. A number is one token, however many words it is said in."""
    held = None
    for time_s, utterance in timed:
        for phone in utterance.phones:
            start_s, time_s = time_s, time_s + phone.duration_s
            if phone.word >= 0:
                word = utterance.words[phone.word]
                if held and word.start < held.end:
                    held = _Token(held.start_s, time_s, held.start, max(held.end, word.end), False)
                    continue
                if held:
                    yield held
                held = _Token(start_s, time_s, word.start, word.end, False)
        held = held and held._replace(ends_phrase=True)
    if held:
        yield held


def _divided(words: list[Interval]) -> Iterator[Interval]:
    text = "".join(word.label for word in words).strip()
    lines = [line.replace("\xa0", " ") for line in _wrapped(_BEFORE_SIGN.sub("\xa0", text))]
    if len(lines) <= LINES or len(words) == 1:
        yield Interval(words[0].start_s, words[-1].end_s, "\n".join(lines))
        return
    length, costs = 0, []
    for word in words[:-1]:
        length += len(word.label)
        is_clause_end = word.label.rstrip()[-1:] in ",;:—–)"
        costs.append(
            abs(length - len(text) / 2) - CLAUSE_WORTH * is_clause_end + len(text) * (word.label[-1:] != " ")
        )
    cut = 1 + costs.index(min(costs))
    yield from _divided(words[:cut])
    yield from _divided(words[cut:])


def _wrapped(text: str) -> list[str]:
    """Wrap into lines of about the same length."""
    lines = textwrap.wrap(text, LINE_CHARACTERS, break_on_hyphens=False)
    for width in range(len(text) // 2, LINE_CHARACTERS) if len(lines) == LINES else ():
        if len(even := textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)) == LINES:
            return even
    return lines
