"""What a build says of its corpus, and what it refuses to lose."""

import errno
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

import romvox
from romvox.io.praat import Interval, format_textgrid, read_textgrid
from romvox_builder import build_voice
from romvox_builder.voice import takes
from romvox_inventory import read_voice
from spoken_corpus import SENTENCES, spoken, write_corpus


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    build_voice(write_corpus(folder / "corpus"), cache=folder / "cache", textgrids=folder / "grids", jobs=1)
    return folder


@pytest.fixture
def home(first, tmp_path):
    return shutil.copytree(first, tmp_path / "home")


@pytest.fixture
def build(cli, home):
    return lambda *flags: cli(
        "build", home / "corpus", "-o", home / "v.h5", "-q", "--jobs", 1, "--cache", home / "cache", *flags
    )


def relabel(path, change):
    phones = read_textgrid(path)["phones"]
    text = format_textgrid(
        {"phones": [Interval(a, b, change.get(label, label)) for a, b, label in phones]}, phones[-1].end_s
    )
    path.write_text(text, encoding="utf-8")
    return text


def test_a_build_ends_with_how_good_its_corpus_is(build):
    run, minutes = build(), sum(len(spoken(text)[0]) for text in SENTENCES) / 22050 / 60
    assert (
        f"the corpus has {minutes:.1f} minutes of speech" in run.stderr
        and "what would help most: record more" in run.stderr
    )
    assert " h " in next(line for line in run.stderr.splitlines() if "never recorded" in line)
    assert "two speakers" not in run.stderr and "dictionary" not in run.stderr


def test_a_textgrid_corrected_where_it_was_exported_is_used_and_kept(build, home):
    corrected = relabel(home / "grids/s2.TextGrid", {"ʒ": "h"})
    for _ in range(2):
        assert "using the 1 TextGrids" in build("--textgrids", home / "grids").stderr
        assert "h" in read_voice(home / "v.h5").phones
        assert (home / "grids/s2.TextGrid").read_text(encoding="utf-8") == corrected


def test_a_letter_typed_for_a_phone_is_named(build, home):
    relabel(Path(shutil.copy(home / "grids/s2.TextGrid", home / "corpus")), {"ə": "ă"})
    assert "s2: Romanian has no phone ă (is it ə?)" in build().stderr


@pytest.mark.parametrize("same_length", [False, True])
def test_the_textgrid_of_an_earlier_take_is_named_and_stays(build, home, same_length):
    shutil.copytree(home / "grids", home / "corpus", dirs_exist_ok=True)
    old = (home / "corpus/s2.TextGrid").read_bytes()
    samples = spoken(SENTENCES[2])[0]
    later = np.roll(samples, 2200) if same_length else np.pad(samples, (8000, 0))
    soundfile.write(home / "corpus/s2.wav", later, 22050)
    run = build("--textgrids", home / "corpus")
    assert run.stderr.count("another take") == 1 and "s2.TextGrid was made for another take" in run.stderr
    assert "(0 skipped)" in run.stderr and (home / "corpus/s2.TextGrid").read_bytes() == old


def test_transcripts_that_are_off_by_a_line_fail_the_build_unless_it_is_forced(build, home):
    rows = (f"s{index}|{text}\n" for index, text in enumerate((*SENTENCES[1:], SENTENCES[0])))
    (home / "corpus/metadata.csv").write_text("".join(rows), encoding="utf-8")
    (home / "v.h5").write_bytes(b"the old voice")
    run = build()
    assert run.status == 1 and "--force" in run.stderr.splitlines()[-1]
    assert (home / "v.h5").read_bytes() == b"the old voice"
    assert build("--force").status == 0


def test_text_in_another_language_is_warned_of(build, home):
    texts = (
        "Los niños juegan siempre juntos.",
        "Quiero hablar contigo ahora.",
        "Hace mucho tiempo llovía.",
    ) * 3
    write_corpus(home / "corpus", [f"{text} {n}" for n, text in enumerate(texts)])
    assert "if this is another language, name it with --lang" in build().stderr


@pytest.mark.parametrize("folders", [("ana", "ion"), ("all", "all")])
def test_two_voices_are_warned_of(build, home, folders):
    shutil.rmtree(home / "corpus")
    for index, text in enumerate(SENTENCES):
        (folder := home / "corpus" / folders[index % 2]).mkdir(parents=True, exist_ok=True)
        romvox.Synthesizer(pitch=0.55 if index % 2 else 1).save(text, folder / f"{index}.wav")
        (folder / f"{index}.txt").write_text(text, encoding="utf-8")
    assert "sound like two speakers" in build().stderr
    if "ion" in folders:
        run = build("--speaker", "ion")
        assert "from 9 recordings (9 skipped)" in run.stderr and "two speakers" not in run.stderr


def test_four_changed_bytes_of_a_cache_entry_cost_only_its_analysis(home):
    def load():
        return takes.load_take(home / "corpus/s3.wav", 22050, True, home / "cache")

    samples, file = load().samples(), load().file
    whole = file.read_bytes()
    for place in (40, len(whole) // 3, len(whole) - 90):
        file.write_bytes(whole[:place] + b"\xff\x01\x02\x03" + whole[place + 4 :])
        assert np.array_equal(load().samples(), samples)


def test_a_full_cache_disk_does_not_stop_the_build(build, home, monkeypatch):
    def write_bytes(path, data, write=Path.write_bytes):
        if path.parent == home / "cache":
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    shutil.rmtree(home / "cache")
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    run = build()
    assert run.status == 0 and run.stderr.count("the disk is full") == 1 and "(0 skipped)" in run.stderr


def test_audio_with_no_transcripts_gets_one_line_of_advice(build, home):
    (home / "corpus/metadata.csv").unlink()
    build().assert_refused("s0.txt", "--transcribe")
