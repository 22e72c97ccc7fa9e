import pytest

from noise_corpus import grid, make, spans
from romvox.io.praat import Interval, format_textgrid

SENTENCES = [(0.05, 0.45, "Bună ziua!"), (0.55, 0.95, "Și mâine.")]


def parts(corpus):
    return [(*(round(time_s, 3) for time_s in each.span_s), each.text) for each in corpus.recordings]


@pytest.mark.parametrize(
    "files",
    [
        {"a.txt": "0.05\t0.45\tBună ziua!\n\\\t100\t200\n0.55\t0.95\tȘi mâine.\n"},
        {"a.txt": "Start;Stop;Text\n0,05;0,45;Bună ziua!\n0,55;0,95;Și mâine.\n"},
        {"a.txt": '# 12 March\n5E-02,0.45,"Bună ziua!"\n"0.55","0.95",Și mâine.\n'},
        {"a.TextGrid": grid(Mary=SENTENCES)},
        {"a.TextGrid": grid(sentences=SENTENCES, notes=[])},
    ],
)
def test_labels_of_sentences_are_the_transcript_and_cut_the_recording(tmp_path, files):
    corpus = make(tmp_path, "a.wav", files=files)
    assert (parts(corpus), corpus.problems) == (SENTENCES, ())
    assert not any(recording.labels for recording in corpus.recordings)


def test_a_bad_time_is_named_and_never_makes_labels_a_transcript(tmp_path):
    corpus = make(tmp_path, "a.wav", files={"a.txt": "n/a\t0.45\tBună ziua!\n0.55\t0.95\tȘi mâine.\n"})
    assert not corpus.recordings and "a.txt:1: expected two numbers" in str(*corpus.problems)


@pytest.mark.parametrize("text", ["Unu.\n#\nDoi.\nTrei.", "3,5, a zis.\n4,5, a zis.", "1 500 de lei.\nDa."])
def test_prose_with_numbers_or_a_break_of_scene_is_no_label_file(tmp_path, text):
    assert make(tmp_path, "a.wav", files={"a.txt": text}).recordings[0].text.split() == text.split()


def test_labels_with_no_names_are_no_transcript(tmp_path):
    assert not make(tmp_path, "a.wav", files={"a.txt": "0.1\t0.2\t\n0.2\t0.3\t\n"}).recordings


def test_a_tier_for_each_speaker_is_chosen_from(tmp_path):
    files = {"a.TextGrid": grid(Ion=SENTENCES[:1], Ana=SENTENCES[1:]), "b.TextGrid": grid(Ana=SENTENCES[:1])}
    corpus = make(tmp_path, "a.wav", "b.wav", files=files)
    assert parts(corpus) == SENTENCES[::-1] and "1 by Ion" in str(*corpus.problems)
    assert parts(make(tmp_path, speaker="Ion")) == SENTENCES[:1]


def test_an_aligners_output_for_two_speakers_gives_one_speakers_turns(tmp_path):
    tiers = {"Ion - words": [(0.1, 0.3, "a")], "Ion - phones": [(0.1, 0.3, "a")]}
    tiers |= {"Ana - words": [(0.7, 0.9, "o")], "Ana - phones": [(0.7, 0.9, "o")]}
    assert parts(make(tmp_path, "a.wav", files={"a.TextGrid": grid(**tiers)}, speaker="Ana")) == [
        (0.55, 1, "o")
    ]


def test_a_point_label_lasts_until_the_next(tmp_path):
    corpus = make(tmp_path, "a.wav", files={"a.txt": "0.0\t0.0\tBună ziua!\n0.5\t0.5\tȘi mâine.\n"})
    assert parts(corpus) == [(0, 0.5, "Bună ziua!"), (0.5, 1, "Și mâine.")]


def test_a_word_that_an_aligner_did_not_know_is_left_out_with_a_warning(tmp_path):
    words = [(0.1, 0.3, "da"), (0.3, 0.7, "xyzzy"), (0.7, 0.9, "nu")]
    phones = [(0.1, 0.2, "d"), (0.2, 0.3, "a"), (0.3, 0.7, "spn"), (0.7, 0.8, "n"), (0.8, 0.9, "u")]
    corpus = make(tmp_path, "a.wav", files={"a.TextGrid": grid(words=words, phones=phones)})
    assert parts(corpus) == [(0, 0.3, "da"), (0.7, 1, "nu")]
    assert spans(corpus.recordings[1]) == [(0, 0.1, "n"), (0.1, 0.2, "u"), (0.2, 0.3, "_")]
    assert "spn" in str(*corpus.problems)


def test_a_textgrid_of_another_length_is_named_and_its_times_are_not_used(tmp_path):
    old = format_textgrid({"phones": [Interval(0.2, 1.4, "a")]}, 1.5)
    corpus = make(tmp_path, "a.wav", files={"a.TextGrid": old})
    assert corpus.recordings[0].realign and "another take, of 1.50 s" in str(*corpus.problems)
    assert make(tmp_path, files={"a.txt": "Da"}).recordings[0].labels is None


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "a.srt",
            "1\n00:00:01,000 --> 00:00:02,000\n<i>Bună</i> ziua,\n\n"
            "2\n00:00:02,0 --> 00:00:03,0\n- țară! [râde]\n",
        ),
        (
            "a.srt",
            "1\n00:00:01,000 --> 00:00:02,000\nBună ziua,\n2\n00:00:02,000 --> 00:00:03,000\n{\\an8}țară!",
        ),
        (
            "a.ro.vtt",
            "WEBVTT\n\nNOTE by hand\n\nfirst\n00:01.000 --> 00:02.000 align:start\n<v Ana>Bună&nbsp;ziua,\n\n"
            "00:02.000 --> 00:03.000\nBună&nbsp;ziua,\n<00:02.500><c>țară!</c>\n",
        ),
    ],
)
def test_subtitles_give_only_what_is_said(tmp_path, name, content):
    (recording,) = make(tmp_path, "a.wav", files={name: content}).recordings
    assert recording.continuous and recording.text.split() == ["Bună", "ziua,", "țară!"]


def test_a_file_that_holds_no_subtitles_is_named(tmp_path):
    assert "a.srt: holds no subtitles" in str(*make(tmp_path, "a.wav", files={"a.srt": "Bună"}).problems)
