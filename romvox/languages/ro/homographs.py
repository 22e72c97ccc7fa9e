"""Choose among the readings of one spelling by the words before it."""

from enum import IntEnum

from romvox.languages.ro.dictionary import Kind, look_up
from romvox.languages.ro.spelling import unmarked
from romvox.languages.ro.tables import read_rows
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
    if nearest == "nu" and _is_contrast(sentence, index):
        return Expected.NOUN
    if nearest in _OBJECTS or nearest in ("nu", "tu", "se", "își", "el", "ea"):
        if last == "a" or (nearest == "nu" and last == "i" and "tu" not in passed):
            return Expected.INFINITIVE  # the imperfect, or a prohibition: "nu pleca", "nu fugi"
        return Expected.PRESENT
    return Expected.ANYTHING


def _is_contrast(sentence: Sentence, index: int) -> bool:
    """Whether "nu" sets one noun against another: "excepția, nu regula", "nu forma, ci fondul"."""
    if sentence[index - 1].text != "nu" or sentence[index].text[-1] != "a":
        return False
    following = sentence[index + 1].text if index + 1 < len(sentence) else ""
    if following in ("ci", "contează", "este", "e") and (
        following == "ci" or not sentence[index].punctuation
    ):
        return True
    other = index - 2 - (index > 2 and sentence[index - 2].text in ("și", "iar"))
    if other < 0 or not (sentence[other].punctuation == "," or other == index - 3):
        return False
    text = sentence[other].text
    is_last = not following or bool(sentence[index].punctuation)
    if not is_last or len(text) < 4 or not text.endswith(("a", "ul", "le")):
        return False
    kinds = {entry.kind for entry in look_up(text)}
    # A sentence's first word before a comma is more often whoever is spoken to: "Mama, nu striga!"
    return Kind.NOUN in kinds and other > 0 and sentence[other - 1].text != "nu"
