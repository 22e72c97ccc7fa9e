"""Luqa, an invented language, is one folder outside the package, with no code."""

import numpy as np
import pytest
import soundfile
from scipy.signal import welch

import romvox
from romvox.folders import config_folder
from romvox.packs import language_codes
from romvox.text.language import load_language

CODE = "qaa"  # ISO 639 keeps this code for private use
NEW_PHONES = {"y", "q", "ɬ"}
MONTHS = "ana ina una yna ama ima uma yma ala ila ula yla"
FILES = {
    "language.toml": 'name = "Luqa"\nstress = "last"\n',
    "letters.rules": "[l]\nll -> ɬ\nl -> l\n[ü]\nü -> y\n"
    + "".join(f"[{letter}]\n{letter} -> {letter}\n" for letter in "aiuykmnpqst"),
    "function_words.txt": "preposition: ni\n",
    "numerals.txt": """[cardinal]
0: nul; 1: pa; 2: ti; 3: ku; 4: mü; 5: sa; 6: lli; 7: qu; 8: nak; 9: pim
10: tas[ >>]
20: << tas[ >>]
100: << sim[ >>]
1000: << qal[ >>]
[day] 1: =cardinal=m
""",
    "numbers.txt": "[settings]\ndecimal mark: ,\n[phrases]\ndecimal: kuma\n"
    + "date: {year} ni {month} {day}\n[months]\n"
    + "".join(f"{month}:\n" for month in MONTHS.split()),
    "units.tsv": "km\t-\tqilu\tqilus\n",
    "prosody.txt": "[pauses]\n, 1.25\n[durations]\nɬ:always 2\n[tunes]\nstatement"
    + " 130" * 3
    + " 0"
    + " 130" * 6,
}
TEXT = "Müllaq ni 25 km."


@pytest.fixture(autouse=True)
def folder():
    folder = config_folder() / "languages" / CODE
    folder.mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def planned(text):
    return list(romvox.Synthesizer(lang=CODE).utterances(text))


def test_it_is_listed_and_has_phones_of_its_own(cli):
    assert CODE in language_codes()
    cli("say", "--lang", "xx", "a").assert_refused(CODE)
    bundled = {phone for code in language_codes() if code != CODE for phone in load_language(code).phones}
    assert load_language(CODE).phones - bundled == NEW_PHONES


def test_its_words_get_its_phones_and_stress(cli):
    assert cli("text", "--lang", CODE, "--show", "ipa", TEXT).text == "myˈɬaq ni ˈti ˈtas ˈsa qiˈlus\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("7", "qu"),
        ("2.046", "ti qal mü tas lli"),
        ("3,14", "ku kuma pa mü"),
        ("05.03.2001", "ti qal pa ni una sam"),
        ("1 km", "pa qilu"),
        ("12 km", "tas ti qilus"),
    ],
)
def test_it_reads_numbers(text, words):
    assert " ".join(word.text for utterance in planned(text) for word in utterance.words) == words


def test_it_obeys_its_prosody_table():
    first, second = planned("Pasa, palla.")
    assert first.phones[-1].duration_s + second.phones[0].duration_s == pytest.approx(1.25)
    assert (first.phones[3].symbol, second.phones[3].symbol) == ("s", "ɬ")
    assert second.phones[3].duration_s > 1.7 * first.phones[3].duration_s
    assert second.pitch[-1][1] == pytest.approx(1.3 * romvox.VoiceQuality().f0_hz)


def test_the_api_the_command_line_and_a_batch_speak_it_alike(cli, tmp_path):
    voice = romvox.Synthesizer(lang=CODE)
    samples = voice.speak(TEXT)
    assert samples.std() > 0.01
    assert np.array_equal(samples, romvox.Synthesizer(lang=CODE, engine="klatt").speak(TEXT))
    (tmp_path / "rows.txt").write_text(f"one|{TEXT}\ntwo|Pa.\n", "utf-8")
    said = cli("say", "--lang", CODE, "-o", tmp_path / "said.wav", TEXT)
    assert (said.status, said.stderr) == (0, "")
    assert (
        cli("batch", tmp_path / "rows.txt", "--lang", CODE, "--jobs", 2, "-o", tmp_path / "out").status == 0
    )
    for path in (tmp_path / "said.wav", tmp_path / "out" / "one.wav"):
        assert soundfile.read(path)[0] == pytest.approx(samples, abs=1e-4)


def second_formant_hz(text):
    """Return the strongest frequency of a whispered vowel between its first formant and its third."""
    voice = romvox.Synthesizer(lang=CODE, rate=0.25, quality=romvox.VoiceQuality(whisper=True))
    hz, power = welch(voice.speak(text), voice.sample_rate, nperseg=512)
    band = (hz > 1000) & (hz < 2050)
    return hz[band][power[band].argmax()]


def test_a_new_vowel_speaks_with_no_formant_table_and_follows_one(folder, tmp_path, monkeypatch):
    assert second_formant_hz("üü") > 1550
    overlay = tmp_path / "languages" / CODE / "formant"
    overlay.mkdir(parents=True)
    (overlay / "targets.txt").write_text("phone F2\ny 1250\n", "utf-8")
    monkeypatch.setenv("ROMVOX_LANGUAGES", str(tmp_path / "languages"))
    assert second_formant_hz("üü") == pytest.approx(1250, abs=100)


@pytest.mark.parametrize("code", [CODE, "ro"])
def test_no_code_is_run_from_a_users_folder(folder, tmp_path, code):
    own = folder.with_name(code)
    own.mkdir(exist_ok=True)
    for name in ("__init__", "orthography", "pronounce", "numbers"):
        (own / f"{name}.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()\n", "utf-8")
    assert romvox.Synthesizer(lang=code, engine="klatt").speak("Pata 25 km.").any()
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(("vowel", "consonant"), ["ам", "ამ", "אמ", "ाम", "あん"])
def test_a_manifest_and_rules_in_any_alphabet_speak(cli, folder, tmp_path, vowel, consonant):
    other = folder.with_name("qab")
    other.mkdir()
    (other / "language.toml").write_text("")
    rules = f"[{vowel}]\n{vowel} -> a\n[{consonant}]\n{consonant} -> m\n"
    (other / "letters.rules").write_text(rules, "utf-8")
    word = (consonant + vowel) * 2
    assert cli("text", "--lang", "qab", "--show", "ipa", f"{word}, „{word}”.").text == "ˈmama ˈmama\n"
    said = cli("say", "--lang", "qab", "-o", tmp_path / "said.wav", word)
    assert (said.status, said.stderr) == (0, "")
    assert soundfile.read(tmp_path / "said.wav")[0].std() > 0.01


@pytest.mark.parametrize(("text", "sign"), [("-5", "-"), ("2*3", "*"), ("7/3", "/"), ("2^3", "^")])
def test_a_sign_that_it_has_no_word_for_is_reported(cli, text, sign):
    assert f"({sign}): left out" in cli("text", "--lang", CODE, f"Pa {text}.").stderr


@pytest.mark.parametrize("table", ["numerals.txt", "numbers.txt", "units.tsv"])
def test_a_mistake_in_a_number_table_does_not_wait_for_a_number(cli, folder, table):
    (folder / table).write_text("nonsense\n", "utf-8")
    cli("text", "--lang", CODE, "Pa.").assert_refused(f"{table}:1")
