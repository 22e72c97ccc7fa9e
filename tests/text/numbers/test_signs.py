import pytest

from romvox.packs import language_codes
from romvox.text.language import load_language

SIGNS = [*"<>≤≥=≠±×÷^√~+−*⋅·/≈≡∝∓", "<=", ">=", "!=", "==", "<>", "+/-", "**"]
OPERANDS = [("7", "93"), ("x", "9"), ("9", "x"), ("2.5", "-3"), ("(x)", "(y)")]


def said(code, text):
    reports = []
    sentences = load_language(code).sentences(text, report=reports.append)
    return " ".join(word.text for sentence in sentences for word in sentence), reports


@pytest.mark.parametrize("code", language_codes())
@pytest.mark.parametrize("sign", SIGNS)
def test_a_sign_between_operands_is_spoken_or_warned_of(code, sign):
    for left, right in OPERANDS:
        without = said(code, f"{left}, {right}")[0].split()
        for text in (f"{left} {sign} {right}", left + sign + right):
            spoken, reports = said(code, text)
            assert reports or len(spoken.split()) > len(without), text


READINGS = {
    "x > 9": ("ics mai mare decât nouă", "εξ μεγαλύτερο από εννέα", "eks lebih daripada sembilan"),
    "x<-3": (
        "ics mai mic decât minus trei",
        "εξ μικρότερο από μείον τρία",
        "eks kurang daripada negatif tiga",
    ),
    "x >= 1": (
        "ics mai mare sau egal cu unu",
        "εξ μεγαλύτερο ή ίσο με ένα",
        "eks lebih daripada atau sama dengan satu",
    ),
    "x != 1": ("ics diferit de unu", "εξ διάφορο του ένα", "eks tidak sama dengan satu"),
    "2·3": ("doi ori trei", "δύο επί τρία", "dua darab tiga"),
    "x×y": ("ics ori igrec", "εξ επί γουάι", "eks darab wai"),
    "x == 1": ("ics egal unu", "εξ ίσον ένα", "eks sama dengan satu"),
    "5 +/- 1": ("cinci plus minus unu", "πέντε συν πλην ένα", "lima lebih kurang satu"),
    "2^3": ("doi la cub", "δύο στον κύβο", "dua kuasa tiga"),
    "2**4": ("doi la puterea a patra", "δύο στην τέταρτη", "dua kuasa empat"),
    "2⁴": ("doi la puterea a patra", "δύο στην τέταρτη", "dua kuasa empat"),
    "2^n": ("doi la puterea en", "δύο στη δύναμη εν", "dua kuasa en"),
    "10^-3": ("zece la puterea minus trei", "δέκα στη δύναμη μείον τρία", "sepuluh kuasa negatif tiga"),
    "1e-5": (
        "unu ori zece la puterea minus cinci",
        "ένα επί δέκα στη δύναμη μείον πέντε",
        "satu darab sepuluh kuasa negatif lima",
    ),
    "1e5": ("unu ori zece la puterea a cincea", "ένα επί δέκα στην πέμπτη", "satu darab sepuluh kuasa lima"),
    "2.5E+10 m": (
        "doi virgulă cinci ori zece la puterea a zecea metri",
        "δύο κόμμα πέντε επί δέκα στη δέκατη μέτρα",
        "dua perpuluhan lima darab sepuluh kuasa sepuluh meter",
    ),
    "5-3=2": ("cinci minus trei egal doi", "πέντε μείον τρία ίσον δύο", "lima tolak tiga sama dengan dua"),
    "x-1": ("ics minus unu", "εξ μείον ένα", "eks tolak satu"),
    "x = -x": ("ics egal minus ics", "εξ ίσον μείον εξ", "eks sama dengan negatif eks"),
    "x/2": ("ics pe doi", "εξ κάθετος δύο", "eks palang dua"),
    "6 / 2 = 3": (
        "șase împărțit la doi egal trei",
        "έξι διά δύο ίσον τρία",
        "enam bahagi dua sama dengan tiga",
    ),
    "x : 2": ("ics la doi", "εξ προς δύο", "eks nisbah dua"),
    "~5": ("aproximativ cinci", "περίπου πέντε", "lebih kurang lima"),
    "-£2": ("minus două lire sterline", "μείον δύο λίρες", "negatif dua paun"),
}


@pytest.mark.parametrize(("text", "readings"), READINGS.items(), ids=list(READINGS))
def test_a_formula_is_spoken_in_each_language(text, readings):
    assert [said(code, text) for code in ("ro", "el", "ms")] == [(reading, []) for reading in readings]


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("**2** mere", "două mere"),
        ("<div>da</div>", "div da div"),
        ("codul 3e4f", "codul trei e patru ef"),
        ("a -> b", "a be"),
        ("2;3", "doi trei"),
        ("sosesc 5-7 zile", "sosesc cinci șapte zile"),
    ],
)
def test_markup_codes_and_ranges_are_no_formulas(text, spoken):
    assert said("ro", text) == (spoken, [])
