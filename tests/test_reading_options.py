"""Captions as written, the pauses that a listener sets, emoji, and fast speech."""

import re

import numpy as np
import pytest

from romvox import Synthesizer
from romvox.phones import PAUSE, is_vowel

LONG = "Dl. Pop a plătit 1.500 de lei pentru o bicicletă veche, "
LONG += "pe care a reparat-o singur în garajul părinților săi de la țară."


def captions(path):
    cues = re.findall(
        r"(\d\d):(\d\d[.,]\d+) --> \d\d:(\d\d):(\d\d[.,]\d+)\n(.*?)\n\n", path.read_text("utf-8"), re.DOTALL
    )
    return [
        (*(60 * int(m) + float(s.replace(",", ".")) for m, s in (cue[:2], cue[2:4])), cue[4]) for cue in cues
    ]


@pytest.mark.parametrize("extension", ["srt", "vtt"])
def test_captions_hold_the_text_as_written_in_readable_lines(cli, tmp_path, extension):
    text = f"— „Bună ziua!” (Ora 8:15.)\n{LONG} Gata?"
    assert (
        cli(
            "say",
            text,
            "-o",
            tmp_path / "a.wav",
            "--timings",
            tmp_path / f"a.{extension}",
            "--cues",
            "sentences",
        ).status
        == 0
    )
    cues = captions(tmp_path / f"a.{extension}")
    assert [cue[2] for cue in (*cues[:2], cues[-1])] == ["— „Bună ziua!”", "(Ora 8:15.)", "Gata?"]
    assert " ".join(cue[2] for cue in cues).split() == text.split() and cues[2][2].endswith("veche,")
    assert all(len(lines := cue[2].split("\n")) <= 2 and max(map(len, lines)) <= 42 for cue in cues)
    times_s = [time_s for cue in cues for time_s in cue[:2]]
    assert times_s == sorted(times_s) and times_s[-1] == pytest.approx(
        len(Synthesizer().speak(text)) / 22050, abs=0.6
    )


@pytest.mark.parametrize(
    ("text", "markup"),
    [
        ("<speak><s>Ai <emphasis>2</emphasis> mere &amp; pere.</s> Da</speak>", "ssml"),
        ("Ai **2** mere & pere.\n# Da", "markdown"),
    ],
)
def test_captions_hold_no_markup(tmp_path, text, markup):
    Synthesizer().save(text, tmp_path / "a.wav", timings=tmp_path / "a.vtt", cues="sentences", markup=markup)
    assert [cue[2] for cue in captions(tmp_path / "a.vtt")] == ["Ai 2 mere &amp; pere.", "Da"]


def test_subrip_holds_signs_as_players_show_them_and_no_stars(tmp_path):
    text = "Ai **2** & 3 < 4 <b>. Domnul Popescu a plătit 1.500 € pe data de 12 martie, ieri."
    Synthesizer().save(text, tmp_path / "a.wav", timings=tmp_path / "a.srt", cues="sentences")
    first, second = (cue[2] for cue in captions(tmp_path / "a.srt"))
    assert first == "Ai 2 & 3 < 4 <\u2060b>." and "1.500 €" in second


def test_a_batch_writes_captions_too(cli, tmp_path):
    assert (
        cli(
            "batch", "-", "-o", tmp_path, "--timings", "srt", "--cues", "sentences", stdin="a|Ai 2 mere."
        ).status
        == 0
    )
    assert [cue[2] for cue in captions(tmp_path / "a.srt")] == ["Ai 2 mere."]


def test_cues_for_sentences_need_subtitles(cli, tmp_path):
    cli(
        "say", "Da", "-o", tmp_path / "a.wav", "--cues", "sentences", "--timings", tmp_path / "a.json"
    ).assert_refused(".srt")


@pytest.mark.parametrize(
    ("text", "markup"),
    [
        ("Unu, doi. Trei?\n\nPatru.", "text"),
        ("<p>Unu, doi. Trei?</p><p>Patru.</p>", "ssml"),
        ("<p>Unu, doi. Trei?</p><p>Patru.</p>", "html"),
    ],
)
@pytest.mark.parametrize("rate", [1, 2])
def test_pauses_after_sentences_and_paragraphs_are_the_seconds_asked_for(text, markup, rate):
    said = list(
        Synthesizer(sentence_pause=1.5, paragraph_pause=0.25, rate=rate).utterances(text, markup=markup)
    )
    pauses_s = [said[n].phones[-1].duration_s + said[n + 1].phones[0].duration_s for n in range(3)]
    assert pauses_s[0] < 0.4 and pauses_s[1:] == pytest.approx([1.5, 0.25])


def test_emoji_are_named_on_request(cli):
    assert (
        cli("text", "--emoji", "Bravo 👍🏽👍🏽, 🇷🇴 ❤️!").text
        == "bravo semn de aprobare steag românia inimă roșie\n"
    )
    assert cli("text", "Bravo 👍").text == "bravo\n"


def test_fast_speech_takes_from_pauses_and_vowels_first_and_its_rate_is_true():
    def seconds(rate):
        phones = [phone for each in Synthesizer(rate=rate).utterances(LONG) for phone in each.phones]
        kinds = [0 if phone.symbol == PAUSE else 1 if is_vowel(phone.symbol) else 2 for phone in phones]
        return np.bincount(kinds, [phone.duration_s for phone in phones])

    usual, fast = seconds(1), seconds(3)
    assert fast.sum() == pytest.approx(usual.sum() / 3, rel=0.005)
    assert list(fast / usual) == sorted(fast / usual)
