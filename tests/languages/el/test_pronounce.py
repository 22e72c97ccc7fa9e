import pytest

from romvox.engine import Speaker
from romvox.packs import load_pack
from romvox.prosody.phrasing import split_groups
from romvox.prosody.planner import plan
from romvox.prosody.tables import load_prosody
from romvox.text.ipa import format_ipa
from romvox.text.language import load_language
from romvox.text.word import WordClass

GREEK = load_language("el")
WORDS = """
    παιδεία peˈðia  ουρανός uraˈnos  οικογένεια ikoˈʝenia  υιός iˈos  λαϊκός laiˈkos  τσάι ˈtsaj  Μάιος ˈmaios
    αυτός aˈftos  αύριο ˈavrio  ευχή eˈfçi  Ευρώπη eˈvropi  Εύβοια ˈevia  θαυμάζω θavˈmazo  ρεύμα ˈrevma
    μπάλα ˈbala  λάμπα ˈlamba  ντομάτα doˈmata  πέντε ˈpende  γκολ ˈgol  αγκαλιά aŋgaˈʎa  άγγελος ˈaŋɟelos
    μπαμπάς baˈbas  Πέμπτη ˈpempti  άγχος ˈaŋxos  συγγραφέας siŋɣraˈfeas  τζάκι ˈdzaci  κόσμος ˈkozmos
    κερί ceˈri  χέρι ˈçeri  γη ˈʝi  γάλα ˈɣala  ψάξε ˈpsakse  εκκλησία ekliˈsia
    παιδιά peˈðʝa  μάτια ˈmatça  μιλιά miˈʎa  νιάτα ˈɲata  ήλιος ˈiʎos  δουλειά ðuˈʎa  γιατρός ʝaˈtros
    σχέδιο ˈsçeðio  γριά ɣriˈa  διαφορά ðiafoˈra  διαβάζω ðʝaˈvazo  βοήθεια voˈiθia  τέλειωσα ˈteʎosa
    laptop ˈlaptop  shopping ˈsopiŋg  café kaˈfe  Toronto toˈronto
"""


def sentence(text):
    return next(GREEK.sentences(text, report=lambda _: None))


def ipa(text):
    return " ".join(format_ipa(word.pronunciation) for word in sentence(text))


@pytest.mark.parametrize(
    ("word", "expected"), list(zip(WORDS.split()[::2], WORDS.split()[1::2], strict=True))
)
def test_letters_become_phones_with_the_stress_of_the_tonos(word, expected):
    assert ipa(word) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("τον πατέρα", "tom baˈtera"),
        ("δεν ξέρω", "ðeŋ ˈgsero"),
        ("της μάνας", "tiz ˈmanas"),
        ("κι εγώ", "c eˈɣo"),
        ("γι' αυτό", "ʝ aˈfto"),
        ("τ' άλογο", "t ˈaloɣo"),
        ("ο δάσκαλός μας", "o ðaskaˈloz mas"),
        ("φως, μόνο", "ˈfos ˈmono"),
    ],
)
def test_sounds_change_between_words(text, expected):
    assert ipa(text) == expected


def test_the_rules_that_fired_give_the_phones():
    phones = [phone for firing in load_language("el").explain("μάτια") for phone in firing.rule.phones]
    assert phones == ["m", "ˈa", "t", "ç", "a"]


@pytest.mark.parametrize(
    ("text", "word", "expected"),
    [
        ("το σπίτι του είναι εδώ", "του", WordClass.ENCLITIC),
        ("το σπίτι του δασκάλου", "του", WordClass.DETERMINER),
        ("χθες του έδωσε ψωμί", "του", WordClass.PRONOUN),
        ("δώσε μου το.", "το", WordClass.ENCLITIC),
        ("γιατί έφυγες;", "γιατί", WordClass.QUESTION),
        ("έφυγα γιατί νύχτωσε.", "γιατί", WordClass.SUBORDINATOR),
    ],
)
def test_a_little_word_takes_its_class_from_its_neighbours(text, word, expected):
    assert next(w for w in sentence(text) if w.text == word).pronunciation.word_class is expected


def test_a_phrase_ends_after_a_possessive_and_never_before_it():
    words = sentence("Ο πρωτομάστορης αποχαιρέτησε την αδελφή του και κατέβηκε τρεχάτος στη χώρα.")
    groups = split_groups(words, load_prosody(load_pack("el")))
    assert [group.words[0][0].text for group in groups] == ["ο", "και"]


def test_a_yes_no_question_rises_and_falls_where_a_statement_only_falls():
    def ending(text):
        (utterance,) = plan([sentence(text)], Speaker("el", 100.0, GREEK.phones))
        return [f0_hz for _, f0_hz in utterance.pitch[-3:]]

    low, peak, end = ending("Ήρθε ο δάσκαλος;")
    assert peak > 1.15 * max(low, end)
    assert max(ending("Ήρθε ο δάσκαλος.")) < 90
