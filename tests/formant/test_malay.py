import numpy as np
import pytest
import soundfile

from romvox import Synthesizer, VoiceQuality
from romvox.formant.control import phone_edges
from romvox.formant.engine import KlattEngine
from romvox.text.language import load_language


def utterance_of(text):
    return next(Synthesizer(lang="ms").utterances(text))


def test_the_tables_have_every_phone():
    assert KlattEngine("ms").speaker.phones >= load_language("ms").phones


@pytest.mark.parametrize(
    ("word", "vowel"), [("acara", "a"), ("utusmu", "u"), ("ilusi", "i"), ("adakala", "a")]
)
def test_a_vowel_is_shortest_inside_a_word_and_longest_at_its_end(word, vowel):
    phones = utterance_of(f"lihat {word} sekarang").phones
    first, *middle, last = [p.duration_s for p in phones if p.word == 1 and p.symbol == vowel]
    assert max(middle, default=0) < first < last


def test_the_vowel_of_hari_starts_breathily_and_clears():
    utterance = utterance_of("hari")
    start, end = phone_edges(utterance)[2:4]
    frames = KlattEngine("ms").frames(utterance)
    assert frames["OQ"][start + 3] > frames["OQ"][end - 3] + 10
    assert frames["AH"][start + 4] > frames["AH"][end - 3] + 20


def test_the_mixed_source_changes_pulse_inside_the_vowel_of_hari():
    utterance = next(Synthesizer(lang="ms", rate=0.5).utterances("hari"))
    start, end = np.array(phone_edges(utterance)[2:4]) * 80
    mixed, natural, impulse = (
        KlattEngine("ms", quality=VoiceQuality(source=source)).render(utterance)
        for source in ("mixed", "klglott88", "impulse")
    )
    onset, rest = slice(start, start + 800), slice(end - 800, end)
    assert (mixed[onset] == natural[onset]).all() and np.abs(mixed - impulse)[onset].max() > 0.01
    assert np.abs(mixed - impulse)[rest].max() < 1e-3 < 0.01 < np.abs(mixed - natural)[rest].max()


def test_a_vowel_that_opens_a_word_is_set_off_from_the_one_before():
    joined, parted = (KlattEngine("ms").explain(utterance_of(text)) for text in ("dia", "di atas"))
    assert not any("catch" in segment.label for segment in joined.segments)
    assert [segment.label for segment in parted.segments if "catch" in segment.label] == ["a~hard.catch"]


def test_say_speaks_and_whispers_with_no_engine_named(cli, tmp_path):
    def periodicity(*flags):
        assert cli("say", "mana mama", "--lang", "ms", *flags, "-o", tmp_path / "a.wav").status == 0
        samples, rate = soundfile.read(tmp_path / "a.wav")
        middle = samples[rate // 5 :][: rate // 16]
        return max(middle[lag:] @ middle[:-lag] for lag in range(rate // 160, rate // 80)) / np.sum(middle**2)

    assert periodicity() > 0.6 > periodicity("--whisper")
