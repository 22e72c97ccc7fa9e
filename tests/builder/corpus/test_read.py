import contextlib
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from noise_corpus import grid, make, spans, texts
from romvox.errors import RomvoxError
from romvox_builder.corpus import labels, lists
from romvox_builder.corpus.subtitles import subtitle_text

TEXTS = {"a": "Bună ziua, țară!", "b": "Și mâine."}
FESTIVAL = "separator ;\nnfields 1\n#\n0.1 125 pau\n0.2 125 ssil\n0.5 125 k\n0.8 125 aa\n1.0 125 pau\n"
LABELS = [(0, 0.2, "_"), (0.2, 0.5, "k"), (0.5, 0.8, "aa"), (0.8, 1, "_")]


@pytest.mark.parametrize(
    "metadata",
    [
        "a|Bună ziua, țară!\nb|Și mâine.",
        "a|Buna ziua|Bună ziua, țară!\nb|Si maine|Și mâine.\n",
        "a|Bună ziua, țară!|good\nb|Și mâine.|1.5\n",
        "a|ana|Bună ziua, țară!\nb|ana|Și mâine.\n",
        "a.wav|Bună ziua, țară!\nC:\\takes\\wavs\\B.WAV|Și mâine.\n",
        "id|text\n\na | Bună ziua, țară! |\n|\n# a note\nb|Și mâine.\n",
        'file_name,transcription,seconds\nwavs/a.wav,"Bună ziua, țară!",1\nwavs/b.wav,Și mâine.,1\n',
        "sep=;\na;Bună ziua, țară!\nb;Și mâine.\n;\n",
        "text\tpath\nBună ziua, țară!\ta.mp3\nȘi mâine.\tb.mp3\n",
        '"a|Bună ziua, țară!"\n"b"|"Și mâine."\n',
        "a|Bună ziua, țară!\r\nb|Și mâine.\r\n".encode("utf-16"),
        "a|Bună ziua, țară!\r\nb|Și mâine.\r\n".encode("utf-8-sig"),
    ],
)
def test_every_form_of_metadata_gives_the_same_recordings(tmp_path, metadata):
    corpus = make(tmp_path, "wavs/a.wav", "wavs/b.flac", files={"metadata.csv": metadata})
    assert (texts(corpus), corpus.problems) == (TEXTS, ())


def test_an_unclosed_quotation_does_not_swallow_the_next_line(tmp_path):
    corpus = make(tmp_path, "a.wav", "b.wav", files={"metadata.csv": 'a|"Da, zise\nb|el."\n'})
    assert texts(corpus) == {"a": '"Da, zise', "b": 'el."'}


def test_file_names_match_in_either_unicode_form(tmp_path):
    corpus = make(tmp_path, unicodedata.normalize("NFD", "țară.wav"), files={"metadata.csv": "țară|Da"})
    assert list(texts(corpus).values()) == ["Da"]


def test_only_the_main_speaker_of_a_piper_corpus_is_kept(tmp_path):
    metadata = "a|ana|Unu\nb|ion|Doi\nc|ana|Trei\nd|ana|Patru\n"
    corpus = make(tmp_path, *(f"wav/{name}.wav" for name in "abcd"), files={"metadata.csv": metadata})
    assert list(texts(corpus)) == ["a", "c", "d"]
    assert [(p.origin[-2:], "ion" in p.cause, p.skipped) for p in corpus.problems] == [(":2", True, True)]


def test_text_is_read_from_a_txt_or_lab_beside_the_audio(tmp_path):
    corpus = make(
        tmp_path, "a.wav", "x/b.ogg", files={"a.txt": "Bună ziua,\nțară!\n", "x/b.lab": "Și mâine."}
    )
    assert (texts(corpus), corpus.problems) == (TEXTS, ())


def test_takes_of_one_name_in_two_folders_stay_apart(tmp_path):
    corpus = make(tmp_path, "x/1.wav", "y/1.wav", "z/1.wav", files={"x/1.txt": "Unu", "y/1.txt": "Doi"})
    assert texts(corpus) == {"x-1": "Unu", "y-1": "Doi"}
    assert "z-1 has no transcript" in str(*corpus.problems)


def test_a_take_never_borrows_the_text_or_labels_of_its_namesake(tmp_path):
    assert texts(make(tmp_path, "1.wav", "x/1.wav", files={"x/1.txt": "Unu"})) == {"x-1": "Unu"}
    corpus = make(tmp_path, files={"metadata.csv": "1|Doi\nx/1|Unu", "x/1.lab": FESTIVAL})
    assert [(take.id, bool(take.labels)) for take in corpus.recordings] == [("1", False), ("x-1", True)]


def test_a_festvox_folder_gives_text_and_labels_but_not_its_synthetic_prompts(tmp_path):
    files = {
        "etc/txt.done.data": '( a "Zi \\"da\\"." )\nb Doi\n',
        "lab/a.lab": FESTIVAL,
        "prompt-lab/a.lab": "#\nx",
    }
    corpus = make(tmp_path, "wav/a.wav", "prompt-wav/a.wav", files=files)
    assert texts(corpus) == {"a": 'Zi "da".'}
    assert spans(corpus.recordings[0]) == LABELS
    assert "txt.done.data:2" in str(*corpus.problems)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.lab", FESTIVAL),
        ("a.lab", "0 2000000 sil\n2000000 5000000 x^sil-k+aa=x@1\n5000000 8000000 aa -71.5\n"),
        ("a.txt", "0,2\t0,5\tk\n0,5\t0,8\taa\n0,8\t0,9\tsp\n"),
        ("grids/a.TextGrid", grid(words=[(0.2, 0.8, "ca")], phones=[(0.2, 0.5, "k"), (0.5, 0.8, "aa")])),
    ],
)
def test_labels_alone_make_a_recording_with_pauses_merged(tmp_path, name, content):
    corpus = make(tmp_path, "a.wav", files={name: content})
    assert (texts(corpus), corpus.problems) == ({"a": "ca" if "words" in content else None}, ())
    assert spans(corpus.recordings[0]) == LABELS


def test_a_corrected_textgrid_wins_over_festival_labels(tmp_path):
    files = {"a.lab": FESTIVAL, "a.TextGrid": grid(phones=[(0, 1, "o")])}
    assert spans(make(tmp_path, "a.wav", files=files).recordings[0]) == [(0, 1, "o")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("#\n0.5 1 a\n0.2 1 b\n", "backwards"),
        ("#\n0.5 1 a\n3.0 1 b\n", "ends at 3 s"),
        ("#\n0.5 1 a\nsoon 1 b\n", "a.lab:3"),
        ("#\n0.5 1 pau\n", "no phones"),
    ],
)
def test_bad_labels_cost_the_recording_only_when_it_has_no_text(tmp_path, content, cause):
    (problem,) = make(tmp_path, "a.wav", files={"a.lab": content}).problems
    assert problem.skipped and cause in problem.cause
    corpus = make(tmp_path, files={"a.txt": "Da"})
    assert corpus.recordings[0].labels is None
    assert [(cause in problem.cause, problem.skipped) for problem in corpus.problems] == [(True, False)]


@pytest.mark.parametrize(
    ("name", "content", "start_s", "end_s"),
    [
        ("diphones.csv", "file|left|right|boundary\nx.wav|sil|a|0.5\n", 0, 1),
        ("diphones.csv", "x;pau-a;0,5\n", 0, 1),
        ("voice.seg", "! made by hand\nx.wav _ a 4000 12000 8000\n", 0.25, 0.75),
        ("dic/rodiph.est", "EST_File index\nNumEntries 1\nEST_Header_End\n#-a x 0.25 0.5 0.75\n", 0.25, 0.75),
    ],
)
def test_a_ready_cut_diphone_is_a_recording_of_two_halves(tmp_path, name, content, start_s, end_s):
    corpus = make(tmp_path, "wav/x.wav", files={name: content})
    (recording,) = corpus.recordings
    assert recording.halves and not corpus.problems
    assert spans(recording) == [(start_s, 0.5, "_"), (0.5, end_s, "a")]


def test_one_file_may_hold_several_diphones_but_no_boundary_outside_it(tmp_path):
    corpus = make(
        tmp_path, "x.wav", files={"diphones.csv": "x|a|b|0.1|0.2|0.3\nx|b|c|0.3|0.4|0.5\nx|c|d|1.5\n"}
    )
    assert len(texts(corpus)) == 2
    assert "diphones.csv:3: skipped: 1.5 seconds" in str(*corpus.problems)


def test_every_problem_is_listed_at_once(tmp_path):
    make(tmp_path, "good.wav", "unlisted.wav", "empty.wav")
    metadata = "good|Unu\ngone|Doi\nbroken|Trei\ngood|Patru\ncopy|Cinci\nempty|\n"
    files = {
        "metadata.csv": metadata,
        "broken.wav": b"RIFF",
        "copy.wav": (tmp_path / "good.wav").read_bytes(),
    }
    corpus = make(tmp_path, files=files)
    assert texts(corpus) == {"good": "Unu"}
    expected = [
        ("metadata.csv:2", "no audio file for gone"),
        ("metadata.csv:3", "broken.wav: not readable"),
        ("metadata.csv:4", "duplicate id"),
        ("metadata.csv:5", "duplicate file"),
        ("metadata.csv:6", "no transcript"),
        ("unlisted.wav", "no transcript"),
    ]
    for problem, (origin, cause) in zip(corpus.problems, expected, strict=True):
        assert problem.origin.endswith(origin) and cause in problem.cause and problem.skipped


def test_a_list_cannot_reach_outside_its_folder(tmp_path):
    make(tmp_path, "outside.wav")
    corpus = make(tmp_path / "corpus", files={"metadata.csv": f"../outside|Unu\n{tmp_path}/outside.wav|Doi"})
    assert (corpus.recordings, len(corpus.problems)) == ((), 2)


def test_a_linked_folder_is_followed_once(tmp_path):
    make(tmp_path / "takes", "a.wav")
    (tmp_path / "corpus").mkdir()
    (tmp_path / "corpus/wavs").symlink_to(tmp_path / "takes")
    (tmp_path / "corpus/loop").symlink_to(tmp_path / "corpus")
    corpus = make(tmp_path / "corpus", files={"metadata.csv": "a|Da"})
    assert (texts(corpus), corpus.problems) == ({"a": "Da"}, ())


def test_name_language_credit_and_licence_come_from_corpus_toml(tmp_path):
    plain = make(tmp_path, "a.wav", files={"a.txt": "Da"})
    assert (plain.name, plain.language, plain.credit) == (tmp_path.name, None, "")
    named = make(tmp_path, files={"corpus.toml": 'name="x"\nlanguage="el"\ncredit="Me"\nlicense="CC0-1.0"'})
    assert (named.name, named.language, named.credit, named.licence) == ("x", "el", "Me", "CC0-1.0")


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "holds no recordings"),
        ({"corpus.toml": "name = Ana"}, "line 1"),
        ({"corpus.toml": "name = 3"}, "must be text"),
        ({"corpus.toml": 'nume = "x"'}, "unknown setting nume"),
    ],
)
def test_a_folder_that_is_no_corpus_is_refused(tmp_path, files, cause):
    with pytest.raises(RomvoxError, match=cause):
        make(tmp_path, files=files)


LINES = st.lists(st.sampled_from([*'|,;\t\n "#()-.', "id", "text", "a", "1", "0.5", "1e999", "nan"])).map(
    "".join
)


@given(LINES)
def test_no_text_crashes_a_parser(text):
    for parse in (lists.parse_metadata, lists.parse_festvox, lists.parse_diphones, lists.parse_spaced):
        assert all(line.origin.startswith("list:") for line in parse(text, "list"))
    with contextlib.suppress(RomvoxError):
        assert labels.tidy_labels(labels.parse_timed(text, "x"), 1.0, "x")[0].start_s == 0
    with contextlib.suppress(RomvoxError):
        assert labels.timed_tiers(text, "x").length_s is None
    assert subtitle_text(f"0:01 --> 0:02\n{text}", "x").count("\n") == text.count("\n") + 1
