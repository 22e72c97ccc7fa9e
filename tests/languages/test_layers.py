"""A user's folder, alone or laid over a bundled language."""

import itertools
import re
import shutil
import unicodedata

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from romvox.engine import Speaker
from romvox.errors import RomvoxError
from romvox.packs import BUNDLED_FOLDER, PATH_VARIABLE, load_pack
from romvox.prosody.pho import format_pho
from romvox.prosody.planner import plan
from romvox.text.ipa import format_ipa
from romvox.text.language import load_language
from romvox.text.ssml import read_ssml

RULES = "".join(f"[{letter}]\n{letter} -> {letter}\n" for letter in "aioklmprst")
SMALLEST = {"language.toml": 'name = "Test"\n', "letters.rules": RULES}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Write a language's folder in a new place, and make that the user's only one."""
    numbers = itertools.count()

    def install(code, files, encoding="utf-8"):
        folder = tmp_path / str(next(numbers)) / code
        folder.mkdir(parents=True)
        for name, text in files.items():
            (folder / name).write_bytes(text.encode(encoding))
        monkeypatch.setenv(PATH_VARIABLE, str(folder.parent))
        return folder

    return install


def said(code, text):
    words = [word for sentence in load_language(code).sentences(text, report=print) for word in sentence]
    return " ".join(format_ipa(word.pronunciation) for word in words)


def pho(code, text):
    language = load_language(code)
    utterances = plan(language.sentences(text, report=print), Speaker(code, 100.0, language.phones))
    return "".join(map(format_pho, utterances))


@pytest.mark.parametrize(
    ("manifest", "rule", "ipa"),
    [
        ("", "", "ˈpatapla ˈkomatalimo"),
        ('stress = "last"', "", "patapˈla komataliˈmo"),
        ('stress = "last"\nclusters = "p k + l r"', "", "pataˈpla komataliˈmo"),
        ('stress = "penultimate"', "", "paˈtapla komataˈlimo"),
        ('stress = "last"', "a -> ˈa / t _", "paˈtapla komaˈtalimo"),
    ],
)
def test_a_manifest_and_letter_rules_are_enough(install, manifest, rule, ipa):
    install("qaa", {"language.toml": manifest, "letters.rules": RULES.replace("[a]", f"[a]\n{rule}")})
    assert said("qaa", "Patapla komata-limo.") == ipa


def test_letters_with_no_names_go_by_their_sounds_and_the_rest_is_reported(install):
    install("qaa", SMALLEST)
    reports = []
    (sentence,) = load_language("qaa").sentences("Pak KTP 25% zola", report=reports.append)
    assert [word.text for word in sentence] == ["pak", "k", "t", "p", "ola"]
    assert re.search("DIGIT TWO.*PERCENT.*LATIN", " ".join(reports))


def test_markup_works_in_a_language_with_no_numerals(install):
    install("qaa", SMALLEST)
    (sentence,) = read_ssml('Pak <phoneme ph="ˈlimo">x</phoneme> to.', load_language("qaa"))
    assert [format_ipa(word.pronunciation) for word in sentence] == ["ˈpak", "ˈlimo", "ˈto"]


def test_any_language_explains_its_words(install):
    folder = install("qaa", SMALLEST)
    firings = load_language("qaa").explain("ki-a")
    assert [(firing.start, firing.rule.phones) for firing in firings] == [
        (0, ("k",)),
        (1, ("i",)),
        (3, ("a",)),
    ]
    assert firings[2].rule.origin == f"{folder / 'letters.rules'}:2"


def test_the_advice_on_scripts_names_the_installed_languages(install):
    folder = install("qab", {"language.toml": "", "letters.rules": "[д]\nд -> d\n[а]\nа -> a\n"})
    (folder.parent / "qac").mkdir()
    (folder.parent / "qac" / "language.toml").write_text("faulty")
    reports = []
    list(load_language("ms").sentences("дада", report=reports.append))
    assert reports[0].endswith("Malay is written in Latin letters: use --lang qab")


@pytest.mark.parametrize(
    ("code", "table", "rows", "text", "ipa"),
    [
        ("ro", "letters.rules", "[r]\nr -> ʁ / V _ ; its class is the bundled one", "rar", "ˈraʁ"),
        ("ro", "letters.rules", "[x]\nx -> ʃ", "examen", "eˈʃamen"),
        ("ro", "characters.tsv", "w\tve/ve", "w", "ˈve"),
        ("ro", "foreign.tsv", "ß\tz", "maßa", "ˈmaza"),
        ("ro", "abbreviations.txt", "dl. = Domnișorul", "dl. Pop", "domniˈʃorul ˈpop"),
        ("ro", "abbreviations.txt", "zx = zet/zet ics", "zx", "ˈzet ˈiks"),
        ("ro", "function_words.txt", "; as in release 1\ndeterminer: mare ; weak", "mare om", "mare ˈom"),
        ("ro", "stress_words.txt", "; as in release 1\ncasắ # a comment", "casă", "kaˈsə"),
        ("ro", "stress_endings.txt", "forms: 'op", "zurulop", "zuˈrulop"),
        ("ro", "loans.txt", "site=síte", "site", "ˈsite"),
        ("ro", "homographs.txt", "cópii: bună_", "bună copii", "ˈbunə ˈkopij"),
        ("ro", "diacritics.txt", "pește", "si peste pod", "ʃi ˈpeʃte ˈpod"),
        ("ro", "word_sets.txt", "spelled in capitals: mere", "MERE", "ˈme ˈe ˈre ˈe"),
        ("el", "synizesis.txt", "hiatus: #ποδιά# ; as in release 1", "ποδιά", "poðiˈa"),
        ("el", "common_words.txt", "ζαβαρά", "ΖΑΒΑΡΑ", "zavaˈra"),
        ("el", "stress.txt", "1: #ζαβαρα", "ΖΑΒΑΡΑ", "zavaˈra"),
        ("ms", "roots.txt", "bésar", "kebesaran", "kəbeˈsaran"),
    ],
)
def test_a_table_is_laid_over_the_bundled_one_and_only_while_it_is_there(
    install, monkeypatch, code, table, rows, text, ipa
):
    usual = said(code, text)
    install(code, {table: rows})
    assert said(code, text) == ipa != usual
    monkeypatch.delenv(PATH_VARIABLE)
    assert said(code, text) == usual


def test_prosody_and_sampa_are_laid_over_too(install):
    usual = pho("ro", "Da, șase.")
    install("ro", {"prosody.txt": "[pauses]\n, 1,54\n", "sampa.txt": "ʃ sh\n"})
    assert re.findall("_ 1500|sh", pho("ro", "Da, șase.")) == ["_ 1500", "sh"]
    assert not re.findall("_ 1500|sh", usual)


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("ro", "Dl. Pop si-a luat site-ul CFR-ului: două copii, ADN, Müller & w."),
        ("el", "Ο κ. Νίκος, π.χ., είπε ΚΑΛΗΜΕΡΑ στα παιδιά του για το ΦΠΑ και το Internet."),
        ("ms", "Dr. Ali menyewa kereta yg merah dgn wifi KL."),
    ],
)
def test_a_copy_of_a_bundled_folder_passes_every_check_and_changes_nothing(install, code, text):
    usual = pho(code, text)
    shutil.copytree(BUNDLED_FOLDER / code, install(code, {}), dirs_exist_ok=True)
    assert len(load_pack(code).folders) == 3
    assert pho(code, text) == usual


@pytest.mark.parametrize(
    ("encoding", "form", "newline"),
    [
        ("utf-8-sig", "NFC", "\r\n"),
        ("utf-16", "NFC", "\r\n"),
        ("utf-16-le", "NFC", "\n"),
        ("utf-8", "NFD", "\r"),
        ("iso8859-3", "NFC", "\r\n"),
    ],
)
def test_files_may_be_saved_in_any_way(install, encoding, form, newline):
    files = {
        "language.toml": 'letters = "aioklmprstŭ"\n[legacy]\ncode_pages = "iso8859-3"\n',
        "letters.rules": RULES + "[ŭ]\nŭ -> w\n",
        "characters.tsv": '# A comment\n%\t"laŭ"\t"laŭ" \n',
        "function_words.txt": "conjunction: aŭ\n",
        "abbreviations.txt": "kt = kaŭto\n",
    }
    typed = {name: unicodedata.normalize(form, text).replace("\n", newline) for name, text in files.items()}
    install("qaa", typed, encoding)
    assert said("qaa", "aŭ kt %") == "aw ˈkawto ˈlaw"


@pytest.mark.parametrize(
    ("table", "rows", "cause"),
    [
        ("language.toml", 'name = "T"\nstres = "last"', "2: unknown key 'stres'"),
        ("language.toml", '[legacy]\n\npages = "x"', "3: unknown key 'legacy.pages'"),
        ("language.toml", '\nletters = ["a"]', '2: letters must be like "abc"'),
        ("language.toml", "\nname = Test", "2: not valid TOML"),
        ("language.toml", "\nformat = 2", "2: this ROMVOX reads language folders of format = 1"),
        ("language.toml", "\ndefault = true", "2: only a bundled language"),
        ("language.toml", '\nstress = "second"', "2: stress must be one of"),
        ("language.toml", '\nphones = "a sh"', "2: unknown phone 'sh'"),
        ("language.toml", '\nclusters = "p l"', "2: clusters must be like"),
        ("language.toml", '\nletters = "a]"', "2: ']' is not a lower-case letter"),
        ("language.toml", '\nletters = "az"', "2: letters.rules has no block [z]"),
        ("language.toml", '\nvowels = "e"', "2: 'e' is not among"),
        ("language.toml", '\nvariants = "ab=c"', "2: expected a character"),
        ("language.toml", '[legacy]\ncode_pages = "klingon"', "2: unknown code page 'klingon'"),
        ("letters.rules", "[a]\na -> aa", "2: unknown phone 'aa'"),
        ("letters.rules", "[a]\na -> ˈk a", "2: ˈ goes on a vowel"),
        ("letters.rules", "[A]\nA -> a", "2: words reach the rules in lower case"),
        ("letters.rules", "[a]\na -> a / a* a* a* a* _", "2: each side of _ has at most"),
        ("letters.rules", "A = a a a a a a\n" + "A = A A A A A A\n" * 9, "4: more than 1,000 choices"),
        ("letters.rules", "[k]\nk -> k", " no rule gives a vowel"),
        ("letters.rules", "", " a language needs letter rules"),
        ("characters.tsv", "k\tka\nt ta", "2: expected one character"),
        ("characters.tsv", "k\tKa", "1: write 'Ka' in the lower-case letters of Test"),
        ("characters.tsv", "k\tka/kø", "1: unknown phone 'ø'"),
        ("foreign.tsv", "z\tż", "1: write 'ż'"),
        ("function_words.txt", "# articles\narticle: la", "2: unknown label 'article'"),
        ("function_words.txt", "determiner la", "1: expected LABEL: ITEM"),
        ("function_words.txt", "determiner: la, lo", "1: expected a word in lower case"),
        ("word_sets.txt", "linking: la", "1: unknown label 'linking'"),
        ("word_sets.txt", "endings: la", "1: expected items like a=b"),
        ("abbreviations.txt", "\nkt", "2: expected WRITTEN = SPOKEN"),
        ("prosody.txt", ", 0.2", "1: expected one of the sections"),
        ("prosody.txt", "[pauses]\n, nan", "2: , must be a number"),
        ("prosody.txt", "[phrasing]\ngroup_syllables 0", "2: group_syllables must be from 1"),
        ("sampa.txt", "k", "1: expected an IPA symbol"),
        ("sampa.txt", "sh S", "1: unknown phone 'sh'"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(install, table, rows, cause):
    folder = install("qaa", SMALLEST | {table: rows})
    with pytest.raises(RomvoxError) as caught:
        pho("qaa", "Pak KTP-la zola.")
    assert str(caught.value).startswith(f"{folder / table}:{cause}")


@pytest.mark.parametrize(
    ("code", "table", "rows"),
    [
        ("ro", "loans.txt", "site sáit"),
        ("ro", "stress_words.txt", "casa"),
        ("ro", "stress_endings.txt", "adverbs: 'e"),
        ("ro", "homographs.txt", "cópii: două"),
        ("el", "stress.txt", "last: α"),
        ("ms", "roots.txt", "Méja"),
    ],
)
def test_so_is_one_in_a_languages_own_list(install, code, table, rows):
    folder = install(code, {table: rows})
    with pytest.raises(RomvoxError, match=re.escape(f"{folder / table}:1: ")):
        said(code, "mere ΖΑΒΑΡΑ")


TABLES = [*SMALLEST, "characters.tsv", "foreign.tsv", "function_words.txt", "word_sets.txt", "prosody.txt"]
PIECES = [*"ak-/=:#;'\"[]_, \t\n0ˈ", "[a]\na -> ", "determiner:", "endings:", "[pauses]\n", "letters = "]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from([*TABLES, "sampa.txt"]), st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_table_is_either_used_or_refused_by_name(install, table, rows):
    folder = install("qaa", SMALLEST | {table: rows})
    try:
        assert pho("qaa", "Aka KA-a, k-ka z.")
    except RomvoxError as error:
        assert str(error).startswith(str(folder))
