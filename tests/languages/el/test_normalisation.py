import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.languages.el.spelling import ACCENTED, LETTERS, is_one_syllable
from romvox.packs import load_pack
from romvox.text.language import load_language
from romvox.text.numbers.tables import NumberTables
from romvox.text.orthography import load_orthography

spell = NumberTables(load_orthography(load_pack("el"))).say
GREEK = load_language("el")
CASES = ("nominative", "accusative", "genitive")
SAMPLE = "Άλλο ένα πρωί· τι ώρα είναι; Στις 3 Μαΐου, 25 €.\n"


def said(text):
    return " ".join(word.text for sentence in GREEK.sentences(text) for word in sentence)


def marks(text):
    return [sentence[-1].punctuation for sentence in GREEK.sentences(text)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 ώρα", "μία ώρα"),
        ("1 μήνας", "ένας μήνας"),
        ("για 1 μήνα", "για έναν μήνα"),
        ("1 γράμμα", "ένα γράμμα"),
        ("3 ημέρες", "τρεις ημέρες"),
        ("3 παιδιά", "τρία παιδιά"),
        ("14 γυναίκες", "δεκατέσσερις γυναίκες"),
        ("21 ημέρες", "είκοσι μία ημέρες"),
        ("300 άνθρωποι", "τριακόσιοι άνθρωποι"),
        ("με 200 μαθητές", "με διακόσιους μαθητές"),
        ("των 304 ανθρώπων", "των τριακοσίων τεσσάρων ανθρώπων"),
        ("1.200 λέξεις", "χίλιες διακόσιες λέξεις"),
        ("203.000 ευρώ", "διακόσιες τρεις χιλιάδες ευρώ"),
        ("3-4 ώρες", "τρεις τέσσερις ώρες"),
        ("το 1821 άρχισε", "το χίλια οκτακόσια είκοσι ένα άρχισε"),
        ("100 και 101", "εκατό και εκατόν ένα"),
        ("3,14", "τρία κόμμα δεκατέσσερα"),
        ("25%", "είκοσι πέντε τοις εκατό"),
        ("12,50 €", "δώδεκα ευρώ και πενήντα λεπτά"),
        ("$3 εκατ.", "τρία εκατομμύρια δολάρια"),
        ("στους -4°C", "στους μείον τέσσερις βαθμούς κελσίου"),
        ("120 km/h", "εκατόν είκοσι χιλιόμετρα ανά ώρα"),
        ("80 τ.μ.", "ογδόντα τετραγωνικά μέτρα"),
        ("τα 3/4", "τα τρία τέταρτα"),
        ("½ ώρα", "μισή ώρα"),
        ("3x4=12", "τρία επί τέσσερα ίσον δώδεκα"),
        ("25/03/1821", "είκοσι πέντε μαρτίου χίλια οκτακόσια είκοσι ένα"),
        ("2024-05-01", "πρώτη μαΐου δύο χιλιάδες είκοσι τέσσερα"),
        ("3 Οκτ. 2020", "τρεις οκτωβρίου δύο χιλιάδες είκοσι"),
        ("στις 13:30", "στις δεκατρείς και τριάντα"),
        ("στις 4 μ.μ.", "στις τέσσερις μετά μεσημβρίαν"),
        ("της 25ης Μαρτίου", "της εικοστής πέμπτης μαρτίου"),
        ("τον 13ο αιώνα", "τον δέκατο τρίτο αιώνα"),
        ("ο Β΄ Παγκόσμιος", "ο δεύτερος παγκόσμιος"),
        ("της ΣΤ' τάξης", "της έκτης τάξης"),
        ("Γεώργιος Α΄", "γεώργιος πρώτος"),
        ("694 123 4507", "εξακόσια ενενήντα τέσσερα εκατόν είκοσι τρία σαράντα πέντε μηδέν επτά"),
        ("π.χ. το 480 π.Χ.", "παραδείγματος χάριν το τετρακόσια ογδόντα προ χριστού"),
        ("ο κ. Νίκος και της κ. Μαρίας", "ο κύριος νίκος και της κυρίας μαρίας"),
        ("ο Κ. Καβάφης", "ο κάπα καβάφης"),
        ("ΚΑΛΗΜΕΡΑ ΣΤΗΝ ΕΛΛΑΔΑ", "καλημέρα στην ελλάδα"),
        ("καλημερα", "καλημέρα"),
        ("η ΔΕΗ και η ΓΣΕΕ", "η δεή και η γάμα σίγμα έψιλον έψιλον"),
        ("΄Ενας", "ένας"),
        ("Tο σπίτι. O ήλιος", "το σπίτι ο ήλιος"),  # a Latin T and O
        ("θ' αρχίσω, σ’αγαπώ", "θ αρχίσω σ αγαπώ"),
        ("το BBC", "το μπι μπι σι"),
        ("μέρος XIV, ενότητα 4.7.12", "μέρος δεκατέσσερα ενότητα τέσσερα τελεία επτά τελεία δώδεκα"),
        ("ΑΛΛΑ ΜΟΝΟ ΛΟΓΙΑ", "αλλά μόνο λόγια"),
        ("του Ν. 41/2016", "του νόμου σαράντα ένα κάθετος δύο χιλιάδες δεκαέξι"),
        ("είναι 3 η ώρα", "είναι τρεις η ώρα"),
        ("ς", "τελικό σίγμα"),
        ("1/2 ποτήρι", "μισό ποτήρι"),
        ("5 1/4", "πέντε και ένα τέταρτο"),
        ("1½ ώρα", "μία ώρα και μισή"),
        ("2 1/2 kg", "δύο κιλά και μισό"),
        ("3 ή 4 ώρες", "τρεις ή τέσσερις ώρες"),
        ("3-4 χιλ. ευρώ", "τρεις τέσσερις χιλιάδες ευρώ"),
        ("του κυρίου 1200 λέξεις", "του κυρίου χίλιες διακόσιες λέξεις"),
        ("€5/kg", "πέντε ευρώ ανά κιλό"),
        ("0,50 €/tn", "πενήντα λεπτά ανά τόνο"),
        ("€2 εκ.", "δύο εκατομμύρια ευρώ"),
        ("2 δισ. EUR", "δύο δισεκατομμύρια ευρώ"),
        ("2 m x 3 m", "δύο μέτρα επί τρία μέτρα"),
        ("3 και 4 Μαΐου", "τρεις και τέσσερις μαΐου"),
        ("4.X.2000", "τέσσερις οκτωβρίου δύο χιλιάδες"),
        ("1-Ιουν-2000", "πρώτη ιουνίου δύο χιλιάδες"),
        ("στις 8.15 και 9.20", "στις οκτώ και δεκαπέντε και εννέα και είκοσι"),
        ("στις 8.30 ώρα Ελλάδος", "στις οκτώ και τριάντα ώρα ελλάδος"),
        ("9.00-13.30", "εννέα δεκατρείς και τριάντα"),
        ("κλίμακα 1:20", "κλίμακα ένα προς είκοσι"),
        ("1h30min", "μία ώρα και τριάντα λεπτά"),
    ],
)
def test_text_is_read_as_a_greek_would(text, expected):
    assert said(text) == expected


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    ("polytonic", "monotonic"),
    [
        (
            "Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ λόγος ἦν πρὸς τὸν θεόν.",
            "Εν αρχή ην ο λόγος, και ο λόγος ην προς τον θεόν.",
        ),
        ("Ποῦ εἶναι ἡ μέρα ποὺ ἦρθε ἢ μιὰ ἄλλη;", "Πού είναι η μέρα που ήρθε ή μια άλλη;"),
        ("Τί ᾄδει ἀπ᾽ τὸ πρωΐ; Ἀυπνία.", "Τι άδει απ' το πρωί; Αϋπνία."),
    ],
)
def test_polytonic_text_sounds_like_monotonic(polytonic, monotonic, form):
    def sounds(text):
        return [word.pronunciation for sentence in GREEK.sentences(text) for word in sentence]

    assert sounds(unicodedata.normalize(form, polytonic)) == sounds(monotonic)


@pytest.mark.parametrize("mark", [";", "\u037e", "?"])
def test_each_question_mark_ends_a_question(mark):
    assert marks(f"Ήρθες{mark} Ναι\u0387 ήρθα.") == ["?", "."]


def test_the_period_of_a_time_ends_no_sentence_before_a_date():
    assert marks("Ήρθε στις 5 μ.μ. 3 Μαΐου.") == ["."]


def test_a_question_ends_its_line_without_waiting_for_the_next():
    def lines():
        yield "Θα έρθεις μαζί μας αύριο το πρωί στη θάλασσα;\n"
        raise AssertionError("read too far")

    assert next(GREEK.sentences(lines()))[-1].punctuation == "?"


@pytest.mark.parametrize("encoding", ["cp1253", "iso8859-7", "utf-16", "utf-8-sig"])
def test_old_encodings_read_alike(cli, encoding):
    text = SAMPLE.replace("€", "ευρώ")
    run = cli("text", "--lang", "el", stdin=text.encode(encoding))
    assert (run.text, run.stderr) == (said(SAMPLE) + "\n", "")


@pytest.mark.parametrize("text", ["γεια", SAMPLE])
def test_a_greek_code_page_in_another_language_is_named(cli, text):
    cli("text", stdin=text.encode("cp1253")).assert_refused("--lang el")


@pytest.mark.parametrize(
    ("language", "text", "causes"),
    [
        ("el", "Bună ziua, ce faci?", ("Latin script", "Greek", "--lang ro")),
        ("ro", "Καλημέρα σας", ("Greek script", "Romanian", "--lang el")),
        ("ms", "Καλημέρα σας", ("Greek script", "Malay", "--lang el")),
        ("ro", "Привет, мир", ("Cyrillic script",)),
    ],
)
def test_the_wrong_script_is_named_once(language, text, causes):
    reports = []
    list(load_language(language).sentences(f"{text}.\n\n{text}.", report=reports.append))
    (message,) = [report for report in reports if "is written in" in report]
    assert all(cause in message for cause in causes)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("el", "Άνοιξε το Google Chrome."),
        ("el", "www.example.gr"),
        ("el", "120 km/h"),
        ("ro", "Unghiurile α, β și γ sunt egale."),
    ],
)
def test_a_few_foreign_words_or_letters_bring_no_warning(language, text):
    reports = []
    assert list(load_language(language).sentences(text, report=reports.append))
    assert not reports


def test_a_romanian_voice_refuses_greek(cli, tmp_path):
    cli("say", "--lang", "el", "--voice", "tabbytha", "γεια", "-o", tmp_path / "a.wav").assert_refused(
        "'ro'", "'el'"
    )


@pytest.mark.parametrize(
    ("text", "kind", "form", "expected"),
    [
        ("23", "ordinal", "f", "εικοστή τρίτη"),
        ("3", "cardinal", "f", "τρεις"),
        ("1/5", "date", "dm", "πρώτη μαΐου"),
        ("1:05", "time", None, "μία και πέντε"),
        ("1:02:00", "duration", None, "μία ώρα και δύο λεπτά"),
        ("XIV", "ordinal", None, "δέκατος τέταρτος"),
        ("1.000", "cardinal", "f", "χίλιες"),
    ],
)
def test_markup_names_the_kind_of_a_number(text, kind, form, expected):
    assert " ".join(word.text for word in GREEK.say_as(text, kind, form)) == expected


def test_the_largest_number_and_its_genitive():
    assert spell(10**15 - 1).startswith("εννιακόσια ενενήντα εννέα τρισεκατομμύρια")
    assert spell(1_003_000, "cardinal n genitive") == "ενός εκατομμυρίου τριών χιλιάδων"


@given(st.integers(0, 10**15 - 1), st.sampled_from("mfn"), st.sampled_from(CASES), st.integers(1, 1999))
def test_every_numeral_has_one_tonos(number, gender, case, rank):
    features = f"{gender} {case}"
    for (
        word
    ) in f"{spell(number, f'cardinal {features}')} {spell(rank, f'ordinal {features} plural')}".split():
        assert sum(map(ACCENTED.__contains__, word)) == (not is_one_syllable(word))


@given(st.text(LETTERS + "ΑΒΣΤΆἀῷὺ abcXIé019.,;:'΄/-€%½°\n", max_size=60))
def test_any_text_gives_words_of_greek_phones(text):
    for sentence in GREEK.sentences(text, report=lambda _: None):
        for word in sentence:
            assert word.pronunciation.phones
            assert GREEK.phones.issuperset(word.pronunciation.phones)
            assert 0 <= word.start < word.end <= len(text)
