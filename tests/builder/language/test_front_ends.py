import re

import pytest

from made_up_words import words, write_dictionary
from romvox.errors import RomvoxError
from romvox.text.ipa import format_ipa
from romvox.text.language import language_of
from romvox_builder.language.packs import pack_for


def learned(tmp_path, entries, code="qaa", texts=()):
    reports, findings = [], []
    path = write_dictionary(tmp_path / "words.tsv", entries) if entries else None
    return language_of(pack_for(code, path, texts, reports.append, findings.append)), reports, findings


def said(language, text):
    return [word.pronunciation for sentence in language.sentences(text) for word in sentence]


def ipa(language, text):
    return " ".join(map(format_ipa, said(language, text)))


def test_unknown_words_get_their_sounds_and_stress_from_the_known_ones(tmp_path):
    entries = list(words(2200, "ˈ").items())
    language, _, findings = learned(tmp_path, entries[:2000])
    right = [
        " ".join("ˈ" * (n == each.stress) + p for n, p in enumerate(each.phones)) == phones
        for word, phones in entries[2000:]
        for each in said(language, word)
    ]
    assert sum(right) >= 190
    assert float(re.search(r"get ([\d.]+)% of 100 set-aside words", findings[0])[1]) > 95


def test_the_reported_accuracy_is_of_words_that_were_not_learned_from(tmp_path):
    entries = words(1000)
    shuffled = zip(
        sorted(entries, key=len), sorted(entries.values(), key=lambda p: (len(p), p[::-1])), strict=True
    )
    assert float(re.search(r"get ([\d.]+)%", learned(tmp_path, list(shuffled))[2][0])[1]) < 10


def test_an_accent_that_leaves_the_sound_alone_marks_the_stress(tmp_path):
    accented = str.maketrans("aei", "áéí")
    entries = [
        (w[:3].translate(accented) + w[3:] if n % 4 == 0 and w[2] not in "aei" else w, p)
        for n, (w, p) in enumerate(words(900).items())
    ]
    language, _, _ = learned(tmp_path, entries)
    assert ipa(language, "tálomino talomino") == "ˈtalomino talomiˈno"


def test_compounds_elisions_and_linking_forms_are_read_by_their_parts(tmp_path):
    extra = [("l'", "l ‿"), ("les", "l e"), ("les", "l e z ‿"), ("ami", "a m i"), ("t", "t e"), ("va", "v a")]
    language, _, _ = learned(tmp_path, [*words(300).items(), *extra])
    phones = ["".join(each.phones) for each in said(language, "L’ami, les ami, les pato, les-ami va-t-ami")]
    assert phones == ["lami", "lez", "ami", "le", "pato", "lezami", "vatami"]


def test_with_no_dictionary_each_letter_is_a_sound_and_the_cost_is_said(tmp_path):
    language, reports, _ = learned(tmp_path, None, "bg", ["Жаба и шапка.", "Мама чете, сюжет."])
    assert "each letter is taken for one sound" in reports[0]
    assert ["".join(each.phones) for each in said(language, "чаша баба")] == ["tʃaʃa", "baba"]


def test_letters_that_may_sound_different_are_different_phones(tmp_path):
    language, _, _ = learned(tmp_path, None, "es", ["Una niña cantó."])
    (word,) = said(language, "cañón")
    assert (word.phones, word.stress) == (("k~c", "a", "n~ñ", "o", "n"), 3)


def test_korean_syllables_are_read_by_their_letters(tmp_path):
    consonants, vowels = {0: "k", 2: "n", 3: "t", 6: "m", 7: "p"}, {0: "a", 8: "o", 20: "i"}
    syllables = {
        chr(0xAC00 + 588 * c + 28 * v): f"{a} {b}" for c, a in consonants.items() for v, b in vowels.items()
    }
    entries = [
        (a + b, f"{x} {y}") for a, x in syllables.items() for b, y in syllables.items() if "미" not in a + b
    ]
    assert said(learned(tmp_path, entries, "ko")[0], "나미")[0].phones == ("n", "a", "m", "i")


@pytest.mark.parametrize(
    ("entries", "texts"), [([("你好", "n i x a u"), ("中国", "t u k u o")], []), (None, ["สวัสดีครับ"])]
)
def test_a_script_without_spaces_is_refused(tmp_path, entries, texts):
    with pytest.raises(RomvoxError, match="no spaces between words"):
        learned(tmp_path, entries, texts=texts)


def test_a_language_that_cldr_lacks_is_told_to_write_its_numbers(tmp_path):
    language, reports, _ = learned(tmp_path, list(words(100).items()))
    assert any("write numbers as words" in line for line in reports)
    skipped = []
    list(language.sentences("pato 12", report=skipped.append))
    assert "left out" in skipped[0]
