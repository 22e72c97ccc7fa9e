"""The gender and case of a number, from the article before it and the ending of the word after it."""

from romvox.languages.el.classes import classify
from romvox.languages.el.numerals import ACCUSATIVE, FEMININE, GENITIVE, NEUTER, NOMINATIVE, Form
from romvox.languages.el.spelling import bare, monotonic
from romvox.text.orthography import words
from romvox.text.reading import LETTER, Place
from romvox.text.word import WordClass

_ARTICLES = {
    **dict.fromkeys(("τις", "στις"), Form("f", ACCUSATIVE)),
    **dict.fromkeys(("τους", "στους"), Form("m", ACCUSATIVE)),
    **dict.fromkeys(("τα", "στα"), NEUTER),
    "των": Form("n", GENITIVE),
}
_BEFORE_ACCUSATIVE = words("σε με για απο προς επι ανα κατα μετα παρα χωρις μεχρι εως τους στους")
# Nouns whose ending suggests another gender, without the tonos: plurals, then singulars.
_MASCULINE_PLURALS = words(
    """αντρες ανδρες μηνες αιωνες αγωνες ελληνες κανονες πινακες χειμωνες φυλακες ηρωες γιγαντες παραγοντες
    αξονες πατερες χαρακτηρες κινητηρες αναπτηρες καφεδες παπαδες ψαραδες τομεις γονεις συγγραφεις
    τουριστες επιβατες πελατες πολιτες εργατες παικτες παιχτες στρατιωτες χρηστες επισκεπτες μεταναστες
    αγροτες ναυτες κλεφτες χαρτες δεικτες προσφυγες επιστημονες γειτονες επιχειρηματιες τραυματιες"""
)
_FEMININE_IN_OS = ("οδ", "ψηφ", "νησ", "ηπειρ", "νοσ", "λεωφορ", "παραγραφ", "διαλεκτ")
_FEMININE_IN_TES = words("γιορτες εορτες αρετες τελετες ακτες βροντες")
NEUTER_IN_OS = words("ετος λαθος μερος μελος ειδος κρατος εθνος δασος τευχος σκαφος γεγονος μεγεθος βαρος")
_NEUTER_SINGULARS = words("κρεας τερας φως γαλα οξυ δισ εκατομμυριο")
MASCULINE_ACCUSATIVES = words(
    """μηνα αντρα ανδρα αιωνα αγωνα κανονα πινακα μαθητη φοιτητη πολιτη παικτη επιβατη πελατη χρηστη
    υπολογιστη χρονο ανθρωπο φιλο βαθμο ποντο τονο οροφο δρομο τροπο λογο νεκρο γυρο κυκλο τομο"""
)
_FEMININE_IN_MA = words("κρεμα φορμα φιρμα πλατφορμα πιτζαμα γκαμα")
_UNDECLINED = words("ευρω γκολ τοις ακομα ακομη περιπου ηδη μονο μαζι πανω κατω μεσα εξω τωρα σημερα")


def previous(place: Place, distance: int = 1) -> str:
    return bare(place.previous(distance))


def word_at(place: Place, at: int) -> str:
    """The content word that follows a space at this position, in monotonic lower case, or ""."""
    found = place.match(rf"\s{{1,4}}({LETTER}{{2,30}})(?![\w'])", at)
    word = monotonic(found[1].lower()) if found else ""
    return word if classify(word)[0] is WordClass.CONTENT and bare(word) not in _UNDECLINED else ""


def case_before(place: Place) -> int:
    before = previous(place, 2 if previous(place) == "μειον" else 1)
    return GENITIVE if before == "των" else ACCUSATIVE if before in _BEFORE_ACCUSATIVE else NOMINATIVE


def form_of(place: Place, end: int, *, one: bool) -> Form:
    """The form of the number that runs from this place to `end`."""
    if place.match(r"\sη ώρα\b", end):
        return FEMININE
    noun = word_at(place, end)
    article = _ARTICLES.get(previous(place))
    found = _singular(place, bare(noun)) if one else _plural(place, noun)
    if article and not one and (article.case != GENITIVE or not found):
        return article
    return found or article or (FEMININE if previous(place) in ("η", "τη", "την", "στη") and one else NEUTER)


def _plural(place: Place, noun: str) -> Form | None:
    plain = bare(noun)
    if plain.endswith("ων"):
        is_feminine = plain.endswith(("εων", "αδων", "ωρων", "μερων"))
        return Form("f" if is_feminine else "n", GENITIVE)
    if plain.endswith(("οι", "ους")):
        gender = "f" if plain.removesuffix("οι").removesuffix("ους").endswith(_FEMININE_IN_OS) else "m"
        return Form(gender, ACCUSATIVE if plain.endswith("ους") else NOMINATIVE)
    is_agent = noun.endswith("τές") and plain not in _FEMININE_IN_TES
    if is_agent or plain in _MASCULINE_PLURALS or noun.endswith("είς"):
        return Form("m", case_before(place))
    if plain.endswith(("ες", "εις")):
        return FEMININE
    return NEUTER if plain.endswith(("α", "η")) else None


def _singular(place: Place, noun: str) -> Form | None:
    if noun in NEUTER_IN_OS or noun in _NEUTER_SINGULARS:
        return NEUTER
    if noun in MASCULINE_ACCUSATIVES:
        return Form("m", ACCUSATIVE)
    if noun.endswith(("ου", "ους", "ματος")):
        return Form("n", GENITIVE)
    if noun.endswith("ος"):
        return FEMININE if noun[:-2].endswith(_FEMININE_IN_OS) else Form("m")
    if noun.endswith(("ας", "ης")):
        is_masculine = noun[:-1] in MASCULINE_ACCUSATIVES or noun.endswith(("της", "εας"))
        return Form("m") if is_masculine and previous(place) != "της" else Form("f", GENITIVE)
    if noun.endswith("μα") and noun not in _FEMININE_IN_MA:
        return NEUTER
    return FEMININE if noun.endswith(("α", "η")) else None
