"""How Greek is written. The readers of numbers and signs are loaded when a text first needs them."""

from romvox.languages.el.pronounce import PHONES, pronounce
from romvox.languages.el.spelling import (
    FOLDER,
    LETTERS,
    NUCLEUS,
    VOWELS,
    bare,
    from_look_alikes,
    has_tonos,
    is_one_syllable,
    monotonic,
    with_tonos,
)
from romvox.languages.el.stress import restore_tonos
from romvox.text.digits import roman_value
from romvox.text.orthography import Orthography, among_capitals, words
from romvox.text.reading import LETTER, Place, Reading, compile_once
from romvox.text.word import Sentence

_VARIANTS = {
    ";": "?",
    "·": ";",  # the raised point; Unicode turns U+0387 into this, and U+037E into the semicolon
    **dict.fromkeys("΄ʹ᾽᾿`", "'"),  # a lone tonos, the numeral sign, and what stands for an apostrophe
    **dict(zip("µ∆ϐϑϕϖϰϱϲ", "μΔβθφπκρσ", strict=True)),
}
_GREEK, _LATIN = "[\u0386-\u03ce\u1f00-\u1ffc]", "[a-zA-Z\u00c0-\u024f]"
_POLYTONIC = "[\u1f00-\u1ffc]"
_ELIDED = words("τ μ σ ν θ κ στ γι")  # with no vowel of their own
# What may open a word. A few capitals that open with other consonants are spelled.
_ONSET = f"[^{VOWELS}]|[πτκβδγφθχ][ρλν]|σ[πτκφχβμθ]ρ?|μπ|ντ|γκ|τ[σζ]|[πκφχ]τ"
_SAYABLE = f"(?:{_ONSET})?[{VOWELS}].*"
# An abbreviated noun follows its article: "του κ. Νίκου". Its other forms, in the order of _ARTICLES.
_ARTICLES = {"του": 0, "τον": 1, "στον": 1, "η": 2, "της": 3, "τη": 4, "την": 4, "στη": 4, "στην": 4}
_DECLINED = {
    "κύριος": ("κυρίου", "κύριο", "κυρία", "κυρίας", "κυρία"),
    "κυρία": ("κυρία", "κυρία", "κυρία", "κυρίας", "κυρία"),
    "άγιος": ("αγίου", "άγιο", "αγία", "αγίας", "αγία"),
    "καθηγητής": ("καθηγητή", "καθηγητή", "καθηγήτρια", "καθηγήτριας", "καθηγήτρια"),
    "αριθμός": ("αριθμού", "αριθμό", "αριθμός", "αριθμό", "αριθμό"),
    "νόμος": ("νόμου", "νόμο", "νόμος", "νόμου", "νόμο"),
    "οδός": ("οδού", "οδό", "οδός", "οδού", "οδό"),
    "λεωφόρος": ("λεωφόρου", "λεωφόρο", "λεωφόρος", "λεωφόρου", "λεωφόρο"),
    "παράγραφος": ("παραγράφου", "παράγραφο", "παράγραφος", "παραγράφου", "παράγραφο"),
}


class Greek(Orthography):
    code = "el"
    name = "Greek"
    folder = FOLDER
    phones = PHONES
    letters = LETTERS
    vowels = VOWELS

    variants = _VARIANTS
    letter_words = words("ο η ή ω α ε")
    vowelless_words = words("χμ χμμ μμμ σστ σσσ πστ πφφ")
    linking_words = words("και κι ή να θα ο η το οι τα τον την τη των στο στον στη στην στα στις από για σε")
    opening_words = words("ο η το οι τα αυτό αυτή αυτός στο στη στην δεν θα και αλλά όμως για με από είναι")

    def pronounce(self, sentence: Sentence) -> None:
        pronounce(sentence)

    def restore(self, written: Sentence) -> None:
        for word in written:
            if not has_tonos(word.text) and word.pronunciation is None and "-" not in word.text:
                word.text = restore_tonos(word.text)

    def read(self, place: Place) -> Reading | None:
        if found := place.match(rf"(?!x ?[0-9]){LETTER}{{1,40}}"):
            return self._letters(place, found[0], found.end())
        return super().read(place)

    def _letters(self, place: Place, word: str, end: int) -> Reading | None:
        if compile_once(_LATIN).search(word):
            return self._with_latin(place, word, end)
        if found := place.match(r"(?i:[όοὅ],τι)(?!\w)"):
            return Reading("ό,τι/ˈoti", found.end())
        if word == "Ν" and place.match(r"\. ?[0-9]{1,4}/", end):  # a law's number and year, and no initial
            return Reading(self.inflect("νόμος", place), end + 1)
        lower = word.lower()
        if compile_once(_POLYTONIC).search(word):
            lower = monotonic(lower)
        elif word.istitle() and lower[0] in VOWELS and place.behind(r"(?<!\w)'") and not has_tonos(lower):
            vowel = NUCLEUS.match(lower)  # the tonos was typed before its capital: ΄Ενας
            lower = with_tonos(lower, vowel) if vowel and not is_one_syllable(lower) else lower
        if place.text.startswith("'", end):
            if numeral := super().read(place):
                return numeral
            if lower in _ELIDED or NUCLEUS.search(lower):
                return Reading(_elided(lower), end + 1)
        is_own = lower != word.lower() and set(lower) <= set(LETTERS) and NUCLEUS.search(lower)
        return Reading(lower, end, True) if is_own else None

    def _with_latin(self, place: Place, word: str, end: int) -> Reading | None:
        greek = from_look_alikes(word).lower()
        is_article = word in ("O", "H", "o") and place.match(rf" {_GREEK}", end)
        if is_article or (compile_once(_GREEK).search(word) and set(greek) <= set(LETTERS)):
            return Reading(greek, end, True) if NUCLEUS.search(greek) else None
        if len(word) > 1 and set(word) <= set("IVX") and (value := roman_value(word)):
            return Reading(self.number(str(value)), end)
        found = place.match(rf"(?:[A-Z]?[a-z\u00df-\u024f]{{2,40}}|{_LATIN}{{2,40}})(?:'[a-z]{{1,2}}\b)?")
        if not found or (found[0].isupper() and len(found[0]) <= 4):
            return None
        spoken = self.foreign_word(found[0].replace("'", ""))
        return Reading(spoken, found.end()) if spoken else None

    def foreign_word(self, word: str) -> str | None:
        from romvox.languages.el.latin import latin_word
        from romvox.text.spelling import spell

        return (latin_word(word) or spell(word, self)) if compile_once(f"{_LATIN}+").fullmatch(word) else None

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        """Greek says most acronyms that it can: ΔΕΗ and ΟΤΕ, but not ΦΠΑ."""
        if capitals.isascii():
            return False
        in_text = among_capitals(place, place.start + len(capitals))
        return in_text or len(capitals) > 4 or bool(compile_once(_SAYABLE).fullmatch(bare(capitals)))

    def inflect(self, expansion: str, place: Place) -> str:
        form = _ARTICLES.get(place.previous())
        return _DECLINED[expansion][form] if expansion in _DECLINED and form is not None else expansion


def _elided(word: str) -> str:
    """What is left of a word keeps its stress, which is on the last vowel if no tonos says otherwise."""
    vowels = list(NUCLEUS.finditer(word))
    return (
        word if has_tonos(word) or len(vowels) < 2 or is_one_syllable(word) else with_tonos(word, vowels[-1])
    )


ORTHOGRAPHY = Greek()
