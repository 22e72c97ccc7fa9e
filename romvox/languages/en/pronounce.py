"""What English adds to its dictionary: regular endings, and the choice between a noun and a verb."""

from romvox.io.tables import read_layers
from romvox.packs import Pack
from romvox.phones import STRESS, sound_of
from romvox.text.dictionary.entries import Variant
from romvox.text.dictionary.pronouncer import DictionaryPronouncer
from romvox.text.pronouncer import load_word_sets
from romvox.text.word import Pronunciation, Sentence, WordClass

SIBILANTS = "s", "z", "ʃ", "ʒ", "tʃ", "dʒ"
SHORTEST_STEM = 4  # letters, of a plural that is not listed
CONTRACTIONS = {"'ll": ("ə", "l"), "'d": ("ə", "d"), "'ve": ("ə", "v"), "'re": ("ɚ",)}
_BEFORE_NOUN = WordClass.DETERMINER, WordClass.PREPOSITION
_SUBJECTS = "he", "she", "who"


class EnglishPronouncer(DictionaryPronouncer):
    def __init__(self, pack: Pack) -> None:
        super().__init__(pack)
        self._before_verb = load_word_sets(pack).words("before a verb")
        self._homographs = {}
        for line in read_layers(pack, "homographs.txt"):
            if len(line.words) != 3:
                raise line.error("expected a word, its IPA as a noun, and its IPA as a verb")
            self._homographs[line.words[0]] = line.words[1:]

    def look_up(self, word: str) -> list[Variant]:
        """An unlisted word may be a listed one with 's, a plural's s or a contracted verb."""
        if found := super().look_up(word):
            return found
        stem, apostrophe, ending = word.rpartition("'")
        if apostrophe and stem and ending == "s":
            return self._with_s(self.variants(stem))
        if stem and self.phones.issuperset(phones := CONTRACTIONS.get(apostrophe + ending, "?")):
            return [Variant((*self.variants(stem)[0].marked, *phones))]
        is_plural = word.endswith("s") and not word.endswith("ss") and len(word) > SHORTEST_STEM
        return self._with_s(super().look_up(word[:-1])) if is_plural else []

    def pronounce(self, sentence: Sentence) -> None:
        """A capital I reaches here as a letter's name. It is the pronoun, unless a letter is beside it."""
        for index, word in enumerate(sentence):
            beside = sentence[max(index - 1, 0) : index + 2]
            is_alone = all(each is word or each.pronunciation is None for each in beside)
            if word.text == "i" and word.pronunciation and word.pronunciation.phones == ("aɪ",) and is_alone:
                word.pronunciation = None
        super().pronounce(sentence)

    def in_context(self, usual: Pronunciation, sentence: Sentence, index: int) -> Pronunciation:
        """A pronoun at the end of a phrase leans on the word before it."""
        leans = (
            usual.word_class in (WordClass.PRONOUN, WordClass.ENCLITIC) and sentence[index].text != "there"
        )
        if leans and index and not sentence[index - 1].punctuation:
            return usual
        return super().in_context(usual, sentence, index)

    def choose(self, sentence: Sentence, index: int) -> Pronunciation:
        text = sentence[index].text
        choices = self.pronunciations(text)
        if len(choices) == 1 or choices[0].word_class is not WordClass.CONTENT:
            return super().choose(sentence, index)
        last = sentence[index - 1].text if index and not sentence[index - 1].punctuation else ""
        is_verb = last in self._before_verb or (last in _SUBJECTS and text.endswith("s"))
        is_noun = not is_verb and (self.classify(last)[0] in _BEFORE_NOUN or last.endswith("'s"))
        if forms := self._homographs.get(text):
            opens_order = not last and index + 1 < len(sentence) and not text.endswith("s")
            wanted = forms[is_verb or opens_order]
            return next((each for each in choices if "".join(each.phones) == wanted), choices[0])
        if len(choices[0].syllables) == 2 and (is_verb or is_noun):
            return next(
                (each for each in choices if (each.stress >= each.syllables[-1]) == is_verb), choices[0]
            )
        return super().choose(sentence, index)

    def _with_s(self, variants: list[Variant]) -> list[Variant]:
        if not variants or not self.phones.issuperset("ɪsz"):  # a user's dictionary may have other phones
            return []
        last = variants[0].marked[-1].removeprefix(STRESS)
        is_voiced = (sound := sound_of(last)) and sound.voiced
        return [Variant((*variants[0].marked, *("ɪz" if last in SIBILANTS else "z" if is_voiced else "s")))]


PRONOUNCER = EnglishPronouncer
