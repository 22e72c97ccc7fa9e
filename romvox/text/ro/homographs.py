"""Choose among the readings of one spelling by the words before it."""

from enum import IntEnum

from romvox.text.ro.spelling import unmarked
from romvox.text.ro.tables import read_rows
from romvox.text.word import Sentence


class Expected(IntEnum):
    """What the words before call for. The values index `stress.Readings`."""

    ANYTHING = 0
    NOUN = 1
    PRESENT = 2
    INFINITIVE = 3


_CONTEXTS = {label: frozenset(words) for label, words in read_rows("contexts.txt").items()}
_BETWEEN, _INFINITIVE, _NOUN = _CONTEXTS["between"], _CONTEXTS["infinitive"], _CONTEXTS["noun"]
_THIRD_PERSON, _OBJECTS = _CONTEXTS["third person"], _CONTEXTS["objects"]
_VERB_VOWELS = ("a", "i", "î")
_REACH = 4  # words to look back

CUED = {unmarked(marked): (marked, frozenset(cues)) for marked, cues in read_rows("homographs.txt").items()}


def by_cues(sentence: Sentence, index: int) -> str:
    """Return a word of `CUED`, with an acute if a neighbour points to its rarer reading."""
    word = sentence[index]
    marked, cues = CUED[word.text]
    if index and not sentence[index - 1].punctuation and f"{sentence[index - 1].text}_" in cues:
        return marked
    following = "" if word.punctuation else "".join(f"_{w.text}" for w in sentence[index + 1 : index + 3])
    return marked if following in cues or following.rpartition("_")[0] in cues else word.text


def expected(sentence: Sentence, index: int) -> Expected:
    """Return the part of speech that the context calls for at `sentence[index]`."""
    text = sentence[index].text
    if text in CUED:
        return Expected.ANYTHING
    last = "" if text.endswith("ii") else text[-1:]  # "a muncii" is a genitive
    passed: list[str] = []
    for word in reversed(sentence[max(0, index - _REACH) : index]):
        if word.punctuation:
            break
        parts = word.text.split("-")
        if parts[0] == "să":
            return Expected.PRESENT
        if parts[-1] in _INFINITIVE or (parts[0] == "a" and len(parts) > 1):
            # "Am casa" and "ai bani" are commoner than the conditionals.
            if word.text in ("am", "ai"):
                break
            return Expected.INFINITIVE if last in _VERB_VOWELS else Expected.ANYTHING
        if word.text not in _BETWEEN:
            if word.text in _NOUN and not set(passed) - {"o", "mai"}:
                return Expected.NOUN
            passed.append(word.text)
            break
        passed.append(word.text)
    nearest = next((other for other in passed if other != "mai"), "")
    if nearest in _THIRD_PERSON and last in _VERB_VOWELS:
        return Expected.INFINITIVE
    if nearest in _OBJECTS or nearest in ("nu", "tu", "se", "își", "el", "ea"):
        if last == "a" or (nearest == "nu" and last == "i" and "tu" not in passed):
            return Expected.INFINITIVE  # the imperfect, or a prohibition: "nu pleca", "nu fugi"
        return Expected.PRESENT
    return Expected.ANYTHING
