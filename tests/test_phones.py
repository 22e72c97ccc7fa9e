from dataclasses import replace

import numpy as np
import pytest

import romvox
from romvox.diphone.engine import DiphoneEngine
from romvox.likeness import nearest_phone
from romvox.phones import is_ipa, known_sounds, known_stops, sound_of
from romvox.utterance import Phone, Utterance

ARPABET = "_ aa ae ah eh ih iy uw b ch d f g hh k l m n p q r s sh t v w y z".split()  # noqa: SIM905
LETTERS = list("_aeioubdfgklmnprstyq")
FRENCH = list("_aeiouyøɛɔbdfgklmnpʁstʃ")


@pytest.mark.parametrize("phones", [ARPABET, LETTERS])
def test_nothing_is_assumed_of_y_and_q_in_a_set_of_ascii_labels(phones):
    assert {"y", "q", "s"} & known_sounds(phones).keys() == {"s"}
    assert {"q", "t"} & known_stops(phones) == {"t"}


def test_y_and_q_are_ipa_among_ipa():
    assert is_ipa(FRENCH) and not is_ipa(ARPABET)
    assert known_sounds(FRENCH)["y"].rounded and "q" in known_stops(FRENCH)


def test_a_voice_with_its_own_phones_speaks_y_and_q_as_it_would_any_other_label():
    voice = romvox.load_voice()

    def spoken(glide, stop):
        names = {"j": glide, "k": stop, "_": "_", "a": "a", "i": "i", "t": "t"}
        phones = tuple(names.get(symbol, f"x{number}") for number, symbol in enumerate(voice.phones))
        said = tuple(Phone(symbol, 0.15) for symbol in ("_", stop, "a", glide, "i", stop, "t", "_"))
        return DiphoneEngine(replace(voice, phones=phones)).render(Utterance("und", said, ()))

    assert np.array_equal(spoken("y", "q"), spoken("yy", "qq"))


@pytest.mark.parametrize(
    ("symbol", "manner", "nearest"),
    [
        ("ɑ̃", "vowel", "ɔ̃"),
        ("aː", "vowel", "a"),
        ("aɪ", "vowel", "aj"),
        ("tʰ", "stop", "t"),
        ("ɓ", "stop", "b"),
        ("tɬ", "affricate", "ts"),
        ("n̩", "vowel", None),
        ("ɪ̯", "glide", "j"),
        ("n~ñ", "nasal", "n"),
    ],
)
def test_any_ipa_phone_has_a_class_and_a_nearest(symbol, manner, nearest):
    assert sound_of(symbol).manner.value == manner
    assert (
        nearest is None
        or nearest_phone(symbol, ["a", "aj", "i", "ɔ̃", "t", "b", "d", "ts", "n", "j"]) == nearest
    )


@pytest.mark.parametrize("symbol", ["", "ː", "kw", "AA", "a*", "pau", "a_", "a" * 50])
def test_what_is_no_phone_has_no_sound(symbol):
    assert sound_of(symbol) is None
