"""The `explain` that release 1 documented. `Language.explain` does the same for any language."""

from romvox.packs import load_pack
from romvox.text.pronouncer import load_pronouncer
from romvox.text.rules import Firing
from romvox.text.word import Pronunciation


def explain(word: str, pronunciation: Pronunciation | None = None) -> list[Firing]:
    """Return the letter rules that give a Romanian word its phones, in order."""
    return load_pronouncer(load_pack("ro")).explain(word, pronunciation)
