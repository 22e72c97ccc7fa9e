"""Long recordings, made by joining the sentences of the spoken corpus."""

import numpy as np
import pytest
import soundfile

import romvox
from romvox.io.praat import format_textgrid, read_textgrid
from romvox.packs import load_pack
from romvox.text.language import load_language
from romvox_builder import build_voice, prompts
from romvox_builder.corpus.read import read_corpus
from romvox_builder.evaluation.recogniser import HeardWord
from romvox_builder.transcription import transcribe
from romvox_builder.voice import readings
from romvox_builder.voice.workers import make_workers
from spoken_corpus import SENTENCES, spoken, write_corpus

LINES = [line.text for line in prompts.own_sentences(load_pack("ro"))[:44]]
SKIPPED, REPEATED = 20, 30
SAID = [*SENTENCES[:3], *LINES[:SKIPPED], *LINES[SKIPPED + 1 : REPEATED + 1], *LINES[REPEATED:]]


@pytest.fixture(scope="module")
def reading(tmp_path_factory):
    path = tmp_path_factory.mktemp("reading") / "chapter.flac"
    takes = [np.pad(spoken(text)[0], (0, 6000)) for text in SAID]
    soundfile.write(path, np.concatenate(takes), 22050)
    path.with_suffix(".txt").write_text("\n".join(LINES), encoding="utf-8")
    return path, np.cumsum([0, *map(len, takes)]) / 22050


def find(path):
    said = []
    recordings = read_corpus(path).recordings
    takes = readings.find_sentences(
        recordings, load_language("ro"), make_workers(1), said.append, said.append
    )
    return takes, list(map(str, said))


def assert_cut_where_said(takes, bounds_s):
    for take in takes:
        start_s, end_s = take.span_s
        index = np.searchsorted(bounds_s, (start_s + end_s) / 2) - 1
        assert (
            take.text in SAID[index] and bounds_s[index] - 0.4 < start_s and end_s < bounds_s[index + 1] + 0.1
        )


def test_sentences_are_found_and_what_does_not_match_is_named(reading):
    takes, said = find(reading[0])
    assert " ".join(take.text for take in takes) == " ".join(LINES[:SKIPPED] + LINES[SKIPPED + 1 :])
    assert_cut_where_said(takes, reading[1])
    opening, _, skipped, summary = said
    assert f"left out 0:00 to 0:0{int(reading[1][3] + 0.5)}, which is not in the text" in opening
    assert f"chapter.txt:{SKIPPED + 1}: " in skipped and LINES[SKIPPED][:20] in skipped
    assert "of speech in 2 places" in summary


def test_subtitles_need_not_have_the_right_times_nor_end_with_sentences(reading, tmp_path):
    (tmp_path / "talk.flac").write_bytes(reading[0].read_bytes())
    words = " ".join(LINES).split()
    cues = [
        f"{n}\n00:00:{n % 60:02},000 --> 00:01:00,000\n{' '.join(words[n : n + 7])}\n\n"
        for n in range(0, len(words), 7)
    ]
    (tmp_path / "talk.srt").write_text("".join(cues), encoding="utf-8")
    takes, _ = find(tmp_path)
    assert_cut_where_said(takes, reading[1])
    assert sum(take.text in LINES for take in takes) >= len(LINES) - 4


def test_a_long_preface_that_was_not_read_is_passed_over(reading, tmp_path, monkeypatch):
    (tmp_path / "a.flac").write_bytes(reading[0].read_bytes())
    others = [line.text for line in prompts.own_sentences(load_pack("ro"))[50:]]
    (tmp_path / "a.txt").write_text("\n".join(others + LINES), encoding="utf-8")
    takes, _ = find(tmp_path)
    assert_cut_where_said(takes, reading[1])
    assert len(takes) >= len(LINES) - 4


def test_no_more_is_used_than_a_voice_can_hold(reading, monkeypatch):
    monkeypatch.setattr(readings, "MAX_USED_S", 60)
    takes, said = find(reading[0])
    assert 50 < sum(take.span_s[1] - take.span_s[0] for take in takes) <= 60 and "using 1 of the" in said[-1]
    assert takes[-1].span_s[0] > 0.8 * reading[1][-1]


def test_a_reading_becomes_a_voice_and_its_one_textgrid_can_be_corrected(reading, tmp_path):
    def build():
        return build_voice(reading[0], textgrids=tmp_path, jobs=1, report=lambda _: None)

    voice = build()
    assert np.std(next(iter(romvox.Synthesizer(voice).synthesize("Marea e mare."))).samples) > 0.01
    tiers = read_textgrid(tmp_path / "chapter.TextGrid")
    tiers["sentences"] = [each for each in tiers["sentences"] if each.label][:-5]
    corrected = format_textgrid(tiers, tiers["phones"][-1].end_s)
    (tmp_path / "chapter.TextGrid").write_text(corrected, encoding="utf-8")
    assert build().recordings == voice.recordings[:-5]
    assert (tmp_path / "chapter.TextGrid").read_text(encoding="utf-8") == corrected


class Counter:
    """Hears each stretch between digital silences as one word, which is its number. It doubts the second."""

    count = 0

    def words(self, samples, sample_rate):
        silent = np.convolve(samples != 0, np.ones(8000), "same") < 0.5
        heard = []
        for end in np.flatnonzero(np.diff(silent.astype(int)) > 0):
            self.count += 1
            end_s = (end - 4000) / sample_rate
            heard.append(
                HeardWord(f" Rând {self.count}.", end_s - 0.3, end_s, 0.1 if self.count == 2 else 0.9)
            )
        return heard


def test_transcripts_are_written_beside_clips_and_never_over_corrections(tmp_path):
    write_corpus(tmp_path, SENTENCES[:4]).joinpath("metadata.csv").unlink()
    (tmp_path / "s3.txt").write_text("Corectat.")
    transcribe(read_corpus(tmp_path).untranscribed, Counter(), False, lambda _: None)
    corpus = read_corpus(tmp_path)
    assert {each.id: each.text for each in corpus.recordings} == {
        "s0": "Rând 1.",
        "s2": "Rând 3.",
        "s3": "Corectat.",
    }
    assert "s1.txt: the recogniser was in doubt" in str(*corpus.problems) and not corpus.untranscribed


def test_a_long_recording_is_transcribed_as_subtitles_without_its_doubtful_cues(tmp_path):
    takes = [np.pad(spoken(text)[0], (0, 12000)) for text in SENTENCES[:12]]
    soundfile.write(tmp_path / "a.wav", np.concatenate(takes) + 1e-4, 22050)
    transcribe([tmp_path / "a.wav"], Counter(), False, lambda _: None)
    assert "[? Rând 2.]" in (tmp_path / "a.srt").read_text(encoding="utf-8")
    assert read_corpus(tmp_path).recordings[0].text.split()[1::2] == [f"{n}." for n in range(1, 13) if n != 2]
