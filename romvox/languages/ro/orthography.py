"""How Romanian is written. The readers of numbers and signs are loaded when a text first needs them."""

from pathlib import Path

from romvox.languages.ro.diacritics import restore
from romvox.languages.ro.pronounce import PHONES, pronounce
from romvox.text.orthography import Orthography, words
from romvox.text.reading import Place
from romvox.text.word import Sentence

# After these an abbreviated noun is in the genitive or dative: "conform art. 5", "al dl. Pop".
_BEFORE_GENITIVE = words(
    """conform potrivit contrar datorită asupra împotriva al ale baza temeiul sensul cadrul cazul
    prevederile prevederilor dispozițiile dispozițiilor condițiile aplicarea încălcarea modificarea excepția
    începutul sfârșitul mijlocul jumătatea capătul colțul nivelul teritoriul raza primarul primăria
    prefectul partea numele atenția fața"""
)
_GENITIVES = {
    "doamna": "doamnei", "domnișoara": "domnișoarei", "strada": "străzii", "comuna": "comunei",
    "pagina": "paginii", "figura": "figurii", "litera": "literei", "piața": "pieței", "șoseaua": "șoselei",
    "sfânta": "sfintei",
}  # fmt: skip
# Cedillas; look-alike marks; and Windows-1250 letters as Windows-1252 shows them.
_VARIANTS = dict(zip("şţŞŢǎǍȃȂȋȊāĀãÃþÞ", "șțȘȚăĂâÂîÎăĂăĂțȚ", strict=True))
_VARIANTS_IN_WORDS = {"º": "ș", "ª": "Ș"}
_ENDINGS = {"ul": "ul", "ului": "uluj", "uri": "urʲ", "urile": "urile", "urilor": "urilor", "lui": "luj"}
_MEN_IN_A = ("Toma", "Luca", "Sava", "Mina", "Nichita", "Ilia", "Iuda")


class Romanian(Orthography):
    code = "ro"
    name = "Romanian"
    folder = Path(__file__).parent
    phones = frozenset(PHONES)
    letters = "abcdefghijklmnopqrstuvwxyzăâîșțáéíóúắấ"
    vowels = "aeiouyăâîáéíóúắấ"

    variants, variants_in_words = _VARIANTS, _VARIANTS_IN_WORDS
    endings = _ENDINGS
    letter_words = words("a e i o")
    vowelless_words = words("hm hmm hmmm hmh mhm mmm brr brrr pst psst sst șt șșt șșș pff pfff")
    special_words = words("I-a V-a X-a I-ul I-lea V-lea X-lea L-lea xx-lea xix-lea xxi-lea xii-a")
    linking_words = words(
        "și si sau de la în in pe cu din prin pentru spre sub fără după între să că un al ale unui unei dar"
    )
    opening_words = words(
        """acest acesta această aceasta aceste acestea acum apoi astfel atunci au când ce cei cel cu cum
        dacă dar de deci din după e ea ei el ele era este eu iar în însă la mai ne noi nu o pe pentru
        potrivit prin se sunt și totuși un va vă"""
    )
    elided_words = words("c l m n s v i mi ți și ne le te într dintr printr")
    clitics = words("a ai am ar au aș ați i l o mi ți și ul ului")

    def pronounce(self, sentence: Sentence) -> None:
        pronounce(sentence)

    def restore(self, written: Sentence) -> None:
        restore(written)

    def is_said_as_word(self, capitals: str, place: Place) -> bool:
        from romvox.languages.ro.acronyms import is_said_as_word

        return is_said_as_word(capitals, place)

    def inflect(self, expansion: str, place: Place) -> str:
        if expansion == "sfântul":
            name = place.match(r"\w+\.?\s?(\w{1,20}a|Vineri|Treime|Fecioară|Cruce|Liturghie)\b")
            expansion = "sfânta" if name and name[1] not in _MEN_IN_A else expansion
        if place.previous() not in _BEFORE_GENITIVE or " " in expansion or "/" in expansion:
            return expansion
        return expansion + "ui" if expansion.endswith("ul") else _GENITIVES.get(expansion, expansion)


ORTHOGRAPHY = Romanian()
