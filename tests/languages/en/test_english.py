import numpy as np
import pytest

import romvox
from romvox.text.ipa import format_ipa
from romvox.text.language import load_language

ENGLISH = load_language("en")


def spoken(text):
    return [word for sentence in ENGLISH.sentences(text) for word in sentence]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("the 21st and 100th", "the twenty first and one hundredth"),
        ("Henry VIII", "henry the eighth"),
        (
            "in 1066, 1900, 1905, 2005 and 2024",
            "in ten sixty six nineteen hundred nineteen oh five two thousand five and twenty twenty four",
        ),
        ("1500 soldiers", "one thousand five hundred soldiers"),
        ("the 1980s and 90s", "the nineteen eighties and nineties"),
        ("March 5, 1999", "march fifth nineteen ninety nine"),
        ("They march 5 miles", "they march five miles"),
        ("Jan. 3rd", "january third"),
        ("12/25/2020", "december twenty fifth twenty twenty"),
        ("8:05 pm", "eight oh five p m"),
        ("$1.50, £5m and €1", "one dollar and fifty cents five million pounds and one euro"),
        ("2½ kg", "two and a half kilograms"),
        ("3.14 and 45%", "three point one four and forty five percent"),
        (
            "Dr. Lee of Baker St. and Mrs. Poe, e.g. now",
            "doctor lee of baker street and missus poe for example now",
        ),
        ("We’ll see Zoë's café", "we'll see zoe's cafe"),
    ],
)
def test_text_is_read_as_people_say_it(text, words):
    assert " ".join(word.text for word in spoken(text)) == words


@pytest.mark.parametrize(
    ("text", "ipa"),
    [
        ("the apple and the pear", "ði ˈæpəl ənd ðə ˈpɛɹ"),
        ("for me to ask for", "fɚ mi tu ˈæsk ˈfɔɹ"),
        ("Then I saw it", "ˈðɛn aɪ ˈsɔ ɪt"),
        ("a record to record", "ə ˈɹɛkɚd tə ɹəˈkɔɹd"),
        ("they live, a live show", "ðeɪ ˈlɪv ə ˈlaɪv ˈʃoʊ"),
        ("we'll go well", "wil ˈgoʊ ˈwɛl"),
        ("the US and NASA", "ðə ˈju ˈɛs ənd ˈnæsə"),
        ("blick's blorgs", "ˈblɪks ˈblɔɹgz"),
    ],
)
def test_weak_forms_homographs_and_unknown_words(text, ipa):
    assert " ".join(format_ipa(word.pronunciation) for word in spoken(text)) == ipa


@pytest.mark.parametrize("engine", ["klatt", "features"])
def test_the_formant_engines_speak_its_diphthongs(engine):
    synthesizer = romvox.Synthesizer(lang="en", engine=engine)
    (chunk,) = synthesizer.synthesize("My boy heard how.")
    assert {"aɪ", "ɔɪ", "ɝ", "aʊ"} <= {phone.symbol for phone in chunk.utterance.phones}
    assert len(chunk.samples) == round(chunk.utterance.duration_s * chunk.sample_rate)
    assert np.abs(chunk.samples).max() > 0.05


def test_its_tables_pass_the_checks_that_a_users_would(tmp_path, monkeypatch):
    (tmp_path / "en").mkdir()
    for table in ENGLISH.pack.folders[-1].glob("*.t[sx][vt]"):
        (tmp_path / "en" / table.name).write_bytes(table.read_bytes())
    monkeypatch.setenv("ROMVOX_LANGUAGES", str(tmp_path))
    text = ENGLISH.pack.setting("sample", "")
    assert [word for sentence in load_language("en").sentences(text) for word in sentence] == spoken(text)
