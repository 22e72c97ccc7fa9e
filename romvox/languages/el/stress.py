"""Put the tonos back on words that lack it, as all words in capitals do."""

from functools import cache, lru_cache

from romvox.languages.el.spelling import FOLDER, NUCLEUS, bare, has_tonos, is_one_syllable, with_tonos
from romvox.text.tables import read_list, read_rows

TABLE = FOLDER / "stress.txt"
EDGE = "#"
USUAL = 2  # vowels from the end
_LONGEST_ENDING = 16


@cache
def _endings() -> dict[str, int]:
    return {ending: int(place) for place, endings in read_rows(TABLE).items() for ending in endings}


@cache
def _common_words() -> dict[str, str]:
    return {bare(word): word for word in read_list(FOLDER / "common_words.txt").split()}


def restore_tonos(word: str) -> str:
    """Return a word with its tonos, if it needs one. The longest listed ending tells where it goes."""
    return word if has_tonos(word) or is_one_syllable(word) else _guessed(word)


@lru_cache(maxsize=4096)
def _guessed(word: str) -> str:
    if word in _common_words():
        return _common_words()[word]
    nuclei = list(NUCLEUS.finditer(word))
    if not nuclei:
        return word
    endings, text = _endings(), (EDGE + word)[-_LONGEST_ENDING:]
    place = next((endings[text[at:]] for at in range(len(text)) if text[at:] in endings), USUAL)
    return with_tonos(word, nuclei[-min(place, len(nuclei))])
