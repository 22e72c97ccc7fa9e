"""Other tools' data sets, whose lists are known by what they hold."""

import json
from dataclasses import replace

import pytest

from noise_corpus import make, texts
from romvox.errors import RomvoxError, RomvoxWarning
from romvox_builder.corpus.read import read_corpus
from romvox_builder.voice.checking import able_to_read

A, B = "Bună ziua, țară!", "Și mâine."
CV = "client_id\tpath\tsentence_id\tsentence\tup_votes\tdown_votes\n"
ANA, ION = "a1" * 64, "b2" * 64


@pytest.mark.parametrize(
    "files",
    [
        {"0f3c-metadata.txt": f"a.wav|{A}|16\nb.wav|{B}|9\n"},  # Mimic Recording Studio
        {"train.txt": f"wavs/a.wav | {A} | 7\n", "val.txt": f"wavs/b.wav | {B} | 7\n"},
        {"metadata_train.csv": f"a||{A}\n", "metadata_val.csv": f"b||{B}\n"},
        {"list.csv": f"audio_file|text|speaker_name\nwavs/a.wav|{A}|ana\nwavs/b.wav|{B}|ana\n"},  # Coqui
        {"train.csv": f'wav_filename,wav_filesize,transcript\nwavs/a.wav,1,"{A}"\nwavs/b.wav,2,{B}\n'},
        {
            "manifest.json": "\n".join(
                json.dumps({"audio_filepath": f"/x/{k}.wav", "text": v})
                for k, v in zip("ab", (A, B), strict=True)
            )
        },
        {"text": f"a {A}\nb {B}\n"},  # Kaldi
        {"prompts.data": f'( a "{A}" )\n( b "{B}" )\n'},
        {"all.txt": f"a|{A}\nb|{B}\n", "sample.txt": f"b|{B}\n", "README.txt": "Recorded in a barn.\n"},
        {"metadata.csv": f"a|{A}|ˈbunə ˈziwa ˈtsarə\nb|{B}|ʃi ˈmɨjne\n"},
        {"metadata.csv": f"a|ana|{A}|1 5 7\nb|ana|{B}|1 9\n"},  # Piper, with the ids of phonemes
        {"metadata.csv": f'a,"Bună ziua,\nțară!"\nb,{B}\n'},
        {"metadata.csv": f"a|{A}\nb|{B}\n", "old.txt": "a|Unu\nb|Doi\n"},
        {"list.tsv": f'path\tsentence\tvotes\na\t"Bună ziua,\nțară!"\t2\nb\t{B}\t2\n'},
        {"list.csv": f"file|text|speaker\na|{A}|Ană\nb|{B}|ANA\u0306\n"},
        {"LIST.TXT": f"a|{A}\r\nb|{B}\r\n".encode("utf-16")},
    ],
)
def test_a_list_is_known_by_what_it_holds(tmp_path, files):
    corpus = make(tmp_path, "wavs/a.wav", "wavs/b.wav", files=files)
    assert (texts(corpus), corpus.problems) == ({"a": A, "b": B}, ())


def test_a_list_that_cannot_be_used_is_named(tmp_path):
    corpus = make(tmp_path, "a.wav", files={"all.json": json.dumps([{"audio": "a.wav", "text": A}])})
    assert "all.json: not read: expected JSON Lines" in str(corpus.problems[0])


def test_a_data_sets_own_phones_give_way_to_its_text(tmp_path):
    text = "Bunica face plăcinte pentru copiii care vine mâine seară acasă după multe zile."
    files = {"text/rnd1.txt": f"001. {text}", "phonemes/rnd1.txt": "001. b u n i k a"}
    files["labels/adr_rnd1_001.lab"] = "0 4000000 x^#-ch+@=x\n4000000 9000000 #^ch-a@+#=x\n"
    corpus = make(tmp_path, "wav/adr_rnd1_001.wav", files=files)
    with pytest.warns(RomvoxWarning, match="aligned from their text"):
        used = able_to_read(corpus)
    assert (texts(used), used.recordings[0].labels) == ({"adr_rnd1_001": text}, None)
    assert able_to_read(replace(corpus, language="und")).recordings[0].labels


def test_a_plain_corpus_keeps_its_own_phones_and_is_told_that_it_will_not_read(tmp_path):
    text = "Bunica face plăcinte pentru copiii care vine mâine seară acasă după multe zile."
    files = {"metadata.csv": f"a|{text}", "a.lab": "0 4000000 ch\n4000000 9000000 a@\n"}
    corpus = make(tmp_path, "a.wav", files=files)
    with pytest.warns(RomvoxWarning, match="speaks only .pho files"):
        assert [label.label for label in able_to_read(corpus).recordings[0].labels][:2] == ["ch", "a@"]


def test_the_lists_of_sister_folders_each_name_their_own_audio(tmp_path):
    files = {"train/metadata.csv": f"1|{A}", "test/metadata.csv": f"1|{B}"}
    assert texts(make(tmp_path, "train/1.wav", "test/1.wav", files=files)) == {"train-1": A, "test-1": B}


def test_notes_on_takes_do_not_replace_their_transcripts(tmp_path):
    corpus = make(
        tmp_path, "a.wav", "b.wav", files={"a.txt": A, "b.txt": B, "notes.csv": "a,good\nb,a cough"}
    )
    assert texts(corpus) == {"a": A, "b": B}
    assert "notes.csv: not read" in str(*corpus.problems)


@pytest.fixture
def common_voice(tmp_path):
    rows = [
        f"{who}\t{name}.mp3\t9\tRândul {name}.\t2\t0\n"
        for who, name in zip([ANA, ION, ANA, ANA], "abcd", strict=True)
    ]
    files = {
        "validated.tsv": CV + "".join(rows[:3]),
        "train.tsv": CV + rows[0],
        "invalidated.tsv": CV + rows[3],
        "clip_durations.tsv": "clip\tduration[ms]\n" + "".join(f"{name}.mp3\t1000\n" for name in "abcd"),
    }
    make(tmp_path, *(f"clips/{name}.mp3" for name in "abcd"), files=files)
    return tmp_path


def test_common_voice_gives_the_validated_clips_of_one_speaker(common_voice):
    corpus = read_corpus(common_voice)
    assert texts(corpus) == {"a": "Rândul a.", "c": "Rândul c."}
    rejected, other = map(str, corpus.problems)
    assert "invalidated.tsv" in rejected and f"1 by {ION[:12]}:" in other and "--speaker" in other


def test_a_speaker_is_chosen_by_the_start_of_the_name(common_voice):
    assert list(texts(read_corpus(common_voice, speaker="b2b2"))) == ["b"]
    with pytest.raises(RomvoxError, match=rf"its speakers are {ANA[:12]} \(2\), {ION[:12]} \(1\)"):
        read_corpus(common_voice, speaker="maria")


def test_subfolders_merge_unless_one_is_chosen(tmp_path):
    corpus = make(tmp_path, "x/ana/1.wav", "x/ion/2.wav", files={"x/ana/1.lab": A, "x/ion/2.lab": B})
    assert [recording.speaker for recording in corpus.recordings] == ["ana", "ion"]
    assert texts(read_corpus(tmp_path, speaker="ion")) == {"2": B}


def test_rss_and_swara_number_their_lines_within_each_set(tmp_path):
    audio = ["wav/rnd1/adr_rnd1_001.wav", "wav/rnd1/adr_rnd1_002.wav", "wav/diph1/adr_diph1_001.wav"]
    corpus = make(
        tmp_path, *audio, files={"text/rnd1.txt": f"001. {A}\n002. {B}\n", "text/diph1.txt": "1. Da.\n"}
    )
    assert (texts(corpus), corpus.problems) == (
        {"adr_rnd1_001": A, "adr_rnd1_002": B, "adr_diph1_001": "Da."},
        (),
    )
    assert "1 by bas" in str(*make(tmp_path, "wav/rnd1/bas_rnd1_002.wav").problems)
    assert texts(read_corpus(tmp_path, speaker="bas")) == {"bas_rnd1_002": B}


def test_an_id_whose_zeros_a_spreadsheet_dropped_is_matched(tmp_path):
    corpus = make(tmp_path, "001.wav", "010.wav", files={"metadata.csv": f"1;{A}\n10;{B}\n"})
    assert (texts(corpus), corpus.problems) == ({"001": A, "010": B}, ())


def test_prompts_that_are_not_yet_recorded_get_one_line(tmp_path):
    corpus = make(tmp_path, "p0.wav", files={"metadata.csv": "".join(f"p{n}|{A}\n" for n in range(40))})
    (problem,) = corpus.problems
    assert problem.count == 39 and "39 lines have no audio file: p1, p2" in problem.cause


def test_one_audio_file_is_a_corpus_that_ignores_its_neighbours(tmp_path):
    make(tmp_path, "a.wav", "b.wav", files={"a.txt": A, "b.txt": B})
    corpus = read_corpus(tmp_path / "b.wav")
    assert (corpus.name, texts(corpus), corpus.problems) == ("b", {"b": B}, ())
