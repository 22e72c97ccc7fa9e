"""Points of grammar that the diacritics network learns too weakly from manuals and definitions.

Each rule names the candidate that it favours, and by how many nats. The words before have their diacritics
already, and those after may not.
"""

from collections.abc import Iterator

from romvox.languages.ro.dictionary import Kind, look_up
from romvox.languages.ro.spelling import bare
from romvox.text.pronouncer import WordSets
from romvox.text.word import Sentence

NATS = {
    "common in prose": 2.5,  # "român", and not "roman"
    "opening noun": 2.5,  # takes the article: "Seceta afectează"
    "reported clause": 1.5,  # "a arătat ieri că"
    "clause with no subjunctive": 2.0,  # "astfel că", "că, în final"
    "possessive": 2.0,  # "reședința sa din", "avizul său din"
    "bare object": 1.5,  # a preposition's noun has no article if nothing follows it: "în zonă."
    "no preposition": 3.0,  # which the pronoun "tine" would need
    "measure": 3.0,  # "în vârstă de 30"
    "set phrase": 3.0,  # "își dă seama"
}
_REACH = 6  # words between a verb of saying and its "că"


def leanings(sentence: Sentence, index: int, form: str, sets: WordSets) -> Iterator[str]:
    """Yield the rules that favour reading `sentence[index]` as `form`."""
    word = sentence[index]
    before = sentence[index - 1].text if index and not sentence[index - 1].punctuation else ""
    is_last = bool(word.punctuation) or index + 1 == len(sentence)
    after = "" if is_last or sentence[index + 1].start - word.end > 1 else bare(sentence[index + 1].text)
    if form in (common := sets.words("commoner in prose")):
        yield "common in prose"
    if f"{before.rpartition('-')[2]}_{form}" in sets.words("set phrases"):
        yield "set phrase"
    if form == "că":
        yield from _of_conjunction(sentence, index, before, sets)
    elif form == "ține":
        prepositions = ("before a pronoun", "before a bare noun", "after a noun phrase")
        if before and not any(before in sets.words(label) for label in prepositions):
            yield "no preposition"
    elif form in ("sa", "său"):
        has_article = before.endswith(("a", "ei") if form == "sa" else ("ul", "ului")) and len(before) > 3
        # "Sau" is "or" between two phrases with prepositions: "cu trenul sau pe jos".
        is_parallel = (
            form == "său" and index > 1 and sentence[index - 2].text in sets.words("after a noun phrase")
        )
        if has_article and not is_parallel and (is_last or after in sets.words("after a noun phrase")):
            yield "possessive"
    elif form[-1] in "aă" and Kind.NOUN in (kinds := {entry.kind for entry in look_up(form)}):
        opens = not index or (word.written.istitle() and not sentence[index - 1].written.istitle())
        is_object = before in sets.words("before a bare noun")
        if form[-1] == "ă":
            if is_object and is_last:
                yield "bare object"
            elif before == "în" and after == "de" and _precedes_number(sentence, index + 1):
                yield "measure"
        elif opens and not is_object and Kind.ADJECTIVE not in kinds and f"{form[:-1]}ă" not in common:
            yield "opening noun"


def _of_conjunction(sentence: Sentence, index: int, before: str, sets: WordSets) -> Iterator[str]:
    if any(word.text.partition("-")[0] in ("sa", "să") for word in sentence[index + 1 :]):
        return
    if before in sets.words("before a clause") or sentence[index].punctuation == ",":
        yield "clause with no subjunctive"
    saying = sets.listed("verbs of saying")
    if any(bare(word.text).startswith(saying) for word in sentence[max(0, index - _REACH) : index]):
        yield "reported clause"


def _precedes_number(sentence: Sentence, index: int) -> bool:
    """Numbers are not among the writer's own words, so they show as a gap."""
    return index + 1 < len(sentence) and sentence[index + 1].start - sentence[index].end > len(" „")
