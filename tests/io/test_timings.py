import json

import pytest

from romvox.errors import RomvoxError
from romvox.io.praat import read_textgrid
from romvox.io.timings import write_timings
from romvox.utterance import Phone, SpokenWord, Utterance


def utterance(text):
    phones = (Phone("_", 0.1), Phone("d", 0.1, False, 0), Phone("a", 0.2, True, 0), Phone("_", 0.1))
    return Utterance("ro", phones, ((0, 100),), (SpokenWord(text, 3, 5),), ((0.1, "here"),))


def written(path, second="ța"):
    write_timings(path, [(0, utterance("da")), (0.5, utterance(second))])
    return path.read_text("utf-8")


def test_json_has_words_phones_and_marks(tmp_path):
    timings = json.loads(written(tmp_path / "a.json"))
    assert (timings["version"], timings["duration_s"]) == (1, 1.0)
    assert timings["words"][1] == {"text": "ța", "start_s": 0.6, "end_s": 0.9, "source": [3, 5]}
    assert timings["phones"][6] == {"symbol": "a", "start_s": 0.7, "end_s": 0.9, "stressed": True, "word": 1}
    assert timings["marks"] == [{"name": "here", "time_s": 0.1}, {"name": "here", "time_s": 0.6}]


def test_srt_has_a_cue_for_each_word(tmp_path):
    assert written(tmp_path / "a.SRT") == (
        "1\n00:00:00,100 --> 00:00:00,400\nda\n\n2\n00:00:00,600 --> 00:00:00,900\nța\n\n"
    )


def test_a_word_stays_text_in_webvtt(tmp_path):
    text = written(tmp_path / "a.vtt", "<b>\n\n-->")
    assert text.startswith("WEBVTT\n\n00:00:00.100 --> 00:00:00.400\nda\n")
    assert text.endswith("\n&lt;b&gt; --&gt;\n\n")


def test_speech_with_no_words_has_cues_for_phones_even_after_an_hour(tmp_path):
    write_timings(tmp_path / "a.srt", [(3659.9996, Utterance("ro", (Phone("a", 0.5),), ((0, 100),)))])
    assert (tmp_path / "a.srt").read_text() == "1\n01:01:00,000 --> 01:01:00,500\na\n\n"


def test_a_textgrid_has_a_tier_of_words_and_one_of_phones(tmp_path):
    written(tmp_path / "a.TextGrid")
    tiers = read_textgrid(tmp_path / "a.TextGrid")
    assert tiers["words"][3] == (0.6, 0.9, "ța")
    assert [label for _, _, label in tiers["phones"]] == ["", "d", "a", "", "d", "a", ""]


def test_the_pieces_of_one_word_are_timed_as_one(tmp_path):
    assert [word["end_s"] for word in json.loads(written(tmp_path / "a.json", ""))["words"]] == [0.9]


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(RomvoxError, match=r"a\.txt: .*\.vtt"):
        written(tmp_path / "a.txt")
    assert not list(tmp_path.iterdir())
