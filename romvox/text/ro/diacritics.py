"""Put back the diacritics of text typed without them."""

from romvox.text.word import Sentence

_ALWAYS = {"si": "și", "in": "în", "fara": "fără", "dupa": "după"}


def restore(sentence: Sentence) -> None:
    """Respell each word that can only be one word with diacritics."""
    for word in sentence:
        word.text = _ALWAYS.get(word.text, word.text)
