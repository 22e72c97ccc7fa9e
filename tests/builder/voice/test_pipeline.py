import shutil

import numpy as np
import pytest
import soundfile
import soxr

import romvox
from romvox.io.praat import Interval, format_textgrid, read_textgrid
from romvox_builder import BuildSettings, build_voice
from romvox_builder.voice import takes
from romvox_inventory import read_voice, write_voice
from spoken_corpus import SENTENCES, spoken, write_corpus


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("build")


@pytest.fixture(scope="module")
def corpus(home):
    return write_corpus(home / "corpus")


@pytest.fixture(scope="module")
def voice(corpus, home):
    return build_voice(corpus, cache=home / "cache", textgrids=home / "grids", jobs=1)


@pytest.fixture
def copy(corpus, tmp_path):
    return shutil.copytree(corpus, tmp_path / "corpus")


@pytest.fixture
def build(cli, voice, home, tmp_path):
    output = tmp_path / "voice.h5"
    return lambda folder, *flags: cli(
        "build", folder, "-o", output, "-q", "--jobs", 1, "--cache", home / "cache", *flags
    )


def test_a_built_voice_speaks_words_that_were_never_recorded(voice):
    assert "h" not in voice.phones
    (chunk,) = romvox.Synthesizer(voice).synthesize("gigea hohohă")
    start = 0
    for phone in chunk.utterance.phones:
        stop = start + round(phone.duration_s * voice.sample_rate)
        assert phone.symbol == "_" or chunk.samples[start:stop].std() > 5e-4, phone
        start = stop


def test_a_voice_records_its_speaker_and_how_it_was_built(voice):
    assert (voice.name, voice.language, len(voice.recordings)) == ("corpus", "ro", len(SENTENCES))
    assert voice.f0_hz == pytest.approx(romvox.load_voice().f0_hz, rel=0.12)
    assert voice.settings["sample_rate"] == voice.sample_rate == 22050
    assert voice.durations


def test_the_stored_units_of_odd_length_cost_more_than_the_usual(corpus, home, monkeypatch):
    monkeypatch.setattr(
        "romvox_builder.voice.pruning.REJECTED", 1e9
    )  # so that both builds keep the same units
    voice = build_voice(corpus, cache=home / "cache", jobs=1)
    monkeypatch.setattr("romvox_builder.voice.pruning.DURATION_COST", 0)
    for_length = voice.units.cost - build_voice(corpus, cache=home / "cache", jobs=1).units.cost
    vowels = np.flatnonzero(np.isin(voice.units.phone, [voice.phones.index(vowel) for vowel in "ae"]))
    lengths = np.log(voice.units.end - voice.units.start)[vowels]
    costs = for_length[vowels[np.argsort(np.abs(lengths - np.median(lengths)))]]
    assert costs[-20:].mean() > 2 * costs[:60].mean() > 0


def test_alignment_finds_the_true_boundaries(voice, home):
    errors_s = []
    for index, text in enumerate(SENTENCES):
        found = [
            each
            for each in read_textgrid(home / "grids" / f"s{index}.TextGrid")["phones"]
            if each.label != "_"
        ]
        true = [(end_s, symbol) for end_s, symbol in spoken(text)[2] if symbol != "_"]
        assert [each.label.lstrip("ˈ") for each in found] == [symbol for _, symbol in true]
        errors_s += [each.end_s - end_s for each, (end_s, _) in zip(found, true, strict=True)]
    assert np.mean(np.abs(errors_s) < 0.03) > 0.8


def test_the_same_corpus_gives_the_same_bytes_however_it_is_run(cli, corpus, voice, tmp_path):
    write_voice(voice, tmp_path / "first.h5")
    assert cli("build", corpus, "-o", tmp_path / "second.h5", "--jobs", 2, "--no-cache").status == 0
    assert (tmp_path / "first.h5").read_bytes() == (tmp_path / "second.h5").read_bytes()


def test_only_new_recordings_and_damaged_cache_entries_are_analysed(copy, voice, home, tmp_path, monkeypatch):
    cache = shutil.copytree(home / "cache", tmp_path / "cache")
    takes.load_take(copy / "s3.wav", 22050, True, cache).file.write_bytes(b"PK cut short")
    write_corpus(copy, (*SENTENCES, "Marea are valuri mari."))
    analysed, analyse = [], takes._analyse
    monkeypatch.setattr(
        takes, "_analyse", lambda audio, *rest: (analysed.append(audio.stem), analyse(audio, *rest))[1]
    )
    build_voice(copy, cache=cache, jobs=1)
    assert analysed == ["s3", f"s{len(SENTENCES)}"]


def test_every_bad_recording_is_named_and_the_rest_are_built(copy, build, tmp_path):
    (copy / "s0.wav").unlink()
    (copy / "s1.wav").write_bytes(b"not audio")
    soundfile.write(copy / "s2.wav", np.zeros(20000), 22050)
    rows = (copy / "metadata.csv").read_text(encoding="utf-8")
    rows = rows.replace(SENTENCES[3], "Ursul mișună sub stejarul cel uscat.").replace(SENTENCES[4], "?!")
    (copy / "metadata.csv").write_text(rows, encoding="utf-8")
    run = build(copy)
    assert run.status == 0
    for line in range(1, 6):
        assert f"metadata.csv:{line}: skipped" in run.stderr
    assert "s3: the transcript does not match" in run.stderr
    assert len(read_voice(tmp_path / "voice.h5").recordings) == len(SENTENCES) - 5


def test_a_failed_build_leaves_the_old_voice_whole(build, tmp_path):
    (tmp_path / "voice.h5").write_bytes(b"the old voice")
    folder = tmp_path / "silent"
    folder.mkdir()
    soundfile.write(folder / "a.wav", np.zeros(20000), 22050)
    (folder / "metadata.csv").write_text("a|mere\n")
    run = build(folder)
    assert run.status == 1
    assert "none of the recordings can be used" in run.stderr.splitlines()[-1]
    assert (tmp_path / "voice.h5").read_bytes() == b"the old voice"


def test_an_unwritable_output_is_refused_before_any_work(cli, corpus, tmp_path):
    cli("build", corpus, "-o", tmp_path / "missing" / "voice.h5").assert_refused("voice.h5", "cannot write")


def test_a_corrected_textgrid_moves_the_cut(copy, build, home, tmp_path):
    phones = read_textgrid(home / "grids" / "s2.TextGrid")["phones"]
    place = [each.label for each in phones].index("ʒ")
    moved_s = phones[place].start_s + 0.02
    phones[place - 1] = Interval(phones[place - 1].start_s, moved_s, phones[place - 1].label)
    phones[place] = Interval(moved_s, phones[place].end_s, "ʒ")
    corrected = format_textgrid({"phones": phones}, phones[-1].end_s)
    (copy / "s2.TextGrid").write_text(corrected, encoding="utf-8")
    assert build(copy, "--textgrids", copy).status == 0
    built = read_voice(tmp_path / "voice.h5")
    (row,) = np.flatnonzero((built.units.phone == built.phones.index("ʒ")) & (built.units.half == 0))
    assert built.units.recording_start_s[row] == pytest.approx(moved_s, abs=1e-4)
    assert (copy / "s2.TextGrid").read_text(encoding="utf-8") == corrected


@pytest.mark.parametrize("flags", [(), ("--realign",)])
def test_a_labelled_corpus_builds_with_its_own_phones_and_speaks_from_pho(copy, build, cli, tmp_path, flags):
    (copy / "metadata.csv").unlink()
    for index, text in enumerate(SENTENCES):
        rows = [
            f"{end_s:.3f} 125 {'pau' if symbol == '_' else f'x{ord(symbol[0])}'}\n"
            for end_s, symbol in spoken(text)[2]
        ]
        (copy / f"s{index}.lab").write_text("#\n" + "".join(rows))
    assert build(copy, *flags).status == 0
    built = tmp_path / "voice.h5"
    assert read_voice(built).language == "und"
    said = cli(
        "say",
        "--pho",
        "--voice",
        built,
        "-o",
        tmp_path / "ma.wav",
        stdin="_ 50\nx109 100\nx97 200 50 220\n_ 50\n",
    )
    assert said.status == 0
    samples, rate = soundfile.read(tmp_path / "ma.wav")
    assert samples[int(0.2 * rate) : int(0.3 * rate)].std() > 0.02
    cli("say", "mere", "--voice", built, "-o", tmp_path / "no.wav").assert_refused("--pho")


def test_every_ready_cut_diphone_is_kept(copy, build, tmp_path):
    (copy / "metadata.csv").unlink()
    rows = {}
    for index, text in enumerate(SENTENCES):
        ends = [(0.0, ""), *spoken(text)[2]]
        for (start, _), (middle, left), (end, right) in zip(ends, ends[1:], ends[2:], strict=False):
            if left != right:
                cut = f"{(start + middle) / 2:.4f}|{middle:.4f}|{(middle + end) / 2:.4f}"
                rows[left, right] = f"s{index}|{left}|{right}|{cut}\n"
    (copy / "diphones.csv").write_text("".join(rows.values()), encoding="utf-8")
    assert build(copy).status == 0
    assert set(read_voice(tmp_path / "voice.h5").diphones()) == set(rows)


def test_a_size_limit_drops_spare_candidates_before_any_diphone(corpus, voice, home, tmp_path):
    write_voice(voice, tmp_path / "whole.h5")
    limit_mb = 0.8 * (tmp_path / "whole.h5").stat().st_size / 1e6
    small = build_voice(corpus, BuildSettings(max_size_mb=limit_mb), cache=home / "cache", jobs=1)
    write_voice(small, tmp_path / "small.h5")
    assert (tmp_path / "small.h5").stat().st_size <= limit_mb * 1e6
    assert set(small.diphones()) == set(voice.diphones())


def test_takes_at_other_levels_rates_and_polarities_give_an_even_voice(copy, home):
    for index in range(0, len(SENTENCES), 2):
        samples = spoken(SENTENCES[index])[0]
        (copy / f"s{index}.wav").unlink()
        stereo = np.repeat(-0.1 * soxr.resample(samples, 22050, 44100)[:, None], 2, axis=1)
        soundfile.write(copy / f"s{index}.flac", stereo, 44100)
    built = build_voice(copy, cache=home / "cache", jobs=1)
    units = built.units
    vowels = [
        built.speech.waveform(units.start[row], units.end[row])
        for row in np.flatnonzero(units.phone == built.phones.index("a"))
    ]
    odd = units.recording[units.phone == built.phones.index("a")] % 2 == 1
    levels_db = 20 * np.log10([vowel.std() for vowel in vowels])
    assert abs(levels_db[odd].mean() - levels_db[~odd].mean()) < 2
    skews = np.array([np.mean(np.diff(vowel) ** 3) / np.diff(vowel).std() ** 3 for vowel in vowels])
    assert skews[odd].mean() * skews[~odd].mean() > 0


def test_flags_that_cannot_act_are_warned_of(cli, corpus, tmp_path):
    result = cli(
        "build", corpus, "-o", tmp_path / "v.h5", "-q", "--realign", "--no-cache", "--cache", tmp_path
    )
    assert "--realign has no effect" in result.stderr and "--cache has no effect" in result.stderr
