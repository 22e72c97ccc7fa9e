"""The bundled voice's own delivery, and what must stay exact in spite of it."""

from dataclasses import replace

import numpy as np
import pytest

import romvox
from planning import ROMANIAN, planned, times_s, word_span_s
from romvox.diphone import following, performer, search, selection
from romvox.diphone.engine import DiphoneEngine
from romvox.diphone.performer import bent_contour
from romvox.diphone.plan import Pulses
from romvox.diphone.superposition import UnitCycles
from romvox.diphone.targets import LENGTH, positions
from romvox.utterance import Rendition
from romvox_builder.prompts import own_sentences

TEXT = "Mâine dimineață mergem la munte cu trenul, dacă nu plouă. Unde ai lăsat umbrela galbenă?"
CLAUSES = ["Maria vine acasă", "Ai citit romanul", "Vom merge la mare", "El a venit ieri", "E bună mămăliga"]


@pytest.fixture(scope="module")
def voice():
    return romvox.load_voice()


@pytest.fixture(scope="module")
def synthesizer(voice):
    return romvox.Synthesizer(voice)


@pytest.fixture(scope="module")
def engine(voice):
    return DiphoneEngine(voice)


def pitch_in(utterance, start_s, end_s):
    return np.interp(np.linspace(start_s, end_s, 30), *np.transpose(utterance.pitch))


@pytest.mark.parametrize(("rate", "pitch"), [(0.5, 1), (1.7, 1), (1, 0.7), (1.2, 1.4)])
def test_rate_and_pitch_are_true_factors_of_the_same_units(synthesizer, rate, pitch):
    changed = synthesizer.replace(rate=rate, pitch=pitch).utterances(TEXT)
    for plain, other in zip(synthesizer.utterances(TEXT), changed, strict=True):
        assert other.rendition.units == plain.rendition.units
        assert np.diff(times_s(other))[1:-1] * rate == pytest.approx(np.diff(times_s(plain))[1:-1])
        assert np.array(other.pitch)[:, 1] == pytest.approx(np.array(plain.pitch)[:, 1] * pitch)


def test_marked_up_pitch_is_a_true_factor(synthesizer):
    (plain,) = synthesizer.utterances("Maria vine acasă.")
    marked = '<speak>Maria <prosody pitch="+30%">vine</prosody> acasă.</speak>'
    (raised,) = synthesizer.utterances(marked, markup="ssml")
    start_s, end_s = word_span_s(plain, 1)
    middle_s = start_s + 0.07, end_s - 0.07
    assert pitch_in(raised, *middle_s) == pytest.approx(1.3 * pitch_in(plain, *middle_s), rel=0.005)


@pytest.mark.parametrize("intonation", ["paper", "flat"])
def test_other_intonations_are_as_the_rules_give_them(voice, intonation):
    def said(voice):
        return list(romvox.Synthesizer(voice, intonation=intonation).utterances(TEXT))

    assert said(voice) == said(replace(voice, learned={}))


@pytest.mark.parametrize("clause", CLAUSES)
def test_a_question_and_a_comma_end_higher_than_a_statement(synthesizer, clause):
    def ending_hz(text):
        said = next(synthesizer.utterances(text))
        end_s = times_s(said)[-2]
        return pitch_in(said, end_s - 0.1, end_s).mean()

    assert ending_hz(f"{clause}?") > 1.25 * ending_hz(f"{clause}.")
    assert ending_hz(f"{clause}, dar nu azi.") > 1.1 * ending_hz(f"{clause}.")


def test_statements_end_low_whichever_units_are_chosen(synthesizer, voice):
    lines = [line.text for line in own_sentences(ROMANIAN.pack) if line.text.endswith(".")]
    endings_hz = [list(synthesizer.utterances(line))[-1].pitch[-1][1] for line in lines]
    assert max(endings_hz) < 0.95 * voice.f0_hz


@pytest.mark.parametrize("clause", CLAUSES)
def test_an_emphasised_word_is_higher_and_longer(synthesizer, clause):
    first, word, *rest = clause.split()

    def measured(marked):
        (said,) = synthesizer.utterances(f"<speak>{first} {marked} {' '.join(rest)}.</speak>", markup="ssml")
        start_s, end_s = word_span_s(said, 1)
        return np.array([pitch_in(said, start_s, end_s).max(), end_s - start_s])

    assert (measured(f'<emphasis level="strong">{word}</emphasis>') > 1.05 * measured(word)).all()


def test_the_contour_follows_the_units_own_pitch_within_each_half(voice, monkeypatch):
    def unevenness():
        """How much the change of pitch differs from one recorded cycle to the next."""
        steps = []
        for said in romvox.Synthesizer(voice).utterances(TEXT):
            pulses = DiphoneEngine(voice).explain(said).plan.pulses
            cycles = pulses.cycles[:, 0]
            shifts = np.log(pulses.periods / voice.speech.periods[cycles])
            steps += np.abs(np.diff(shifts))[np.diff(cycles) == 1].tolist()
        return np.mean(steps)

    bowed = unevenness()
    monkeypatch.setattr(performer, "LARGEST_BOW", 0)
    assert bowed < 0.95 * unevenness()


def test_a_consonant_is_wanted_longer_where_it_opens_a_word(voice, engine):
    def wanted(text):
        speaker = engine.speaker
        seen = []
        spy = replace(speaker, performer=lambda cues: seen.append(cues) or speaker.performer(cues))
        planned(text, spy)
        return seen[0]

    cues = wanted("Are mere.")
    inside = cues._replace(word_edges=np.zeros_like(cues.word_edges))
    opening, within = (engine.speaker.performer.targets(each)[1][4, :, LENGTH] for each in (cues, inside))
    assert cues.symbols[4] == "m" and (np.exp(opening - within) > 1.1).all()


def test_a_sound_from_inside_a_phrase_dies_away_before_a_pause(voice, synthesizer):
    (said,) = synthesizer.utterances("Maria vine acasă.")

    def last_weight(after):
        units = replace(voice.units, after=np.full_like(voice.units.after, voice.phones.index(after)))
        pulses = DiphoneEngine(replace(voice, units=units)).explain(said).plan.pulses
        return pulses.weights[pulses.times < times_s(said)[-2] * voice.sample_rate][-1].sum()

    assert last_weight("_") == pytest.approx(1) and last_weight("a") < 0.25


def test_most_cycles_are_played_once_and_in_their_recorded_order(synthesizer, engine):
    steps = [np.diff(engine.explain(said).plan.pulses.cycles[:, 0]) for said in synthesizer.utterances(TEXT)]
    assert np.mean(np.concatenate(steps) == 1) > 0.8


@pytest.mark.parametrize("follow_cycles", [following.follow_cycles, following._follow_cycles])
def test_a_unit_whose_voicing_starts_a_little_late_leaves_no_gap_in_the_pulses(follow_cycles):
    closures = np.array([10.0, 110, 210, 310, 2090, 2190, 2290, 2390])
    rows = np.array([0, 4]), np.array([3, 7]), np.zeros(2, np.uint8)
    cycles = UnitCycles(closures, np.full(8, 100, "f"), np.repeat([0, 1], 4).astype(np.int32), *rows)
    starts = np.array([0.0, 200, 2000, 2200])
    warp, contour = (np.arange(5) * 200.0, starts, starts + 200), np.array([[0], [0.01]])
    times, *_ = follow_cycles(*warp, np.arange(2, dtype=np.int32), cycles, np.zeros(2), contour, 50, 1)
    assert times == pytest.approx(np.arange(8) * 100 + 10)


def test_an_edited_utterance_is_followed_as_if_it_were_written_by_hand(synthesizer, engine):
    said = next(synthesizer.utterances(TEXT))
    phones = list(said.phones)
    phones[2] = replace(phones[2], symbol="o")
    for edited in (replace(said, pitch=((0.0, 150.0),)), replace(said, phones=tuple(phones))):
        assert np.array_equal(engine.render(edited), engine.render(replace(edited, rendition=None)))
    assert not np.array_equal(engine.render(said), engine.render(replace(said, rendition=None)))


def test_units_of_another_voice_or_out_of_range_are_not_used(synthesizer, engine):
    said = next(synthesizer.utterances(TEXT))
    key, units, checksum = said.rendition
    by_hand = engine.render(replace(said, rendition=None))
    for wrong in ((key + 1, units), (key, units[:-2]), (key, (10**12, *units[1:])), (key, (-1, *units[1:]))):
        assert np.array_equal(engine.render(replace(said, rendition=Rendition(*wrong, checksum))), by_hand)


@pytest.mark.parametrize("options", [{}, {"rate": 0.3, "pitch": 0.5}, {"rate": 4, "pitch": 2}])
def test_the_compiled_loops_agree_with_their_references(synthesizer, engine, monkeypatch, options):
    pytest.importorskip("romvox.diphone._following")
    said = list(synthesizer.replace(**options).utterances(TEXT))
    fast = [engine.explain(each).plan.pulses for each in said]
    monkeypatch.setattr(selection, "search", search.viterbi)
    for name in ("match_joins", "follow_cycles"):
        monkeypatch.setattr(following, f"_{name}", getattr(following, name))
    assert list(synthesizer.replace(**options).utterances(TEXT)) == said
    for pulses, each in zip(fast, said, strict=True):
        slow = engine.explain(each).plan.pulses
        for column in Pulses.__slots__:
            assert getattr(pulses, column) == pytest.approx(getattr(slow, column), abs=1e-4)


@pytest.mark.parametrize("match_joins", [following.match_joins, following._match_joins])
def test_a_cut_moves_to_the_likest_cycles_and_lines_them_up(match_joins):
    """Two units of six cycles glide through the same resonances. The second's are marked 3 samples early."""
    turns = np.array([0.20, 0.22, 0.24, 0.26, 0.28, 0.30, 0.28, 0.30, 0.32, 0.34, 0.36, 0.38])
    steps = np.arange(150) - np.repeat([20, 23], 6)[:, None]
    responses = (np.exp(-np.abs(steps) / 15) * np.cos(turns[:, None] * steps)).astype(np.float32)
    origins = np.append(np.arange(6), np.arange(20, 26)) * 100
    rows = np.array([0, 6]), np.array([5, 11]), np.zeros(2, np.uint8)
    cycles = UnitCycles(origins + 20.0, np.full(12, 100, "f"), np.repeat([0, 1], 6).astype(np.int32), *rows)
    starts, ends, units = np.array([0.0, 2000]), np.array([540.0, 2540]), np.arange(2, dtype=np.int32)
    lags = match_joins(
        starts, ends, units, cycles, responses.ravel(), np.arange(13) * 150, origins, 2, 0.4, 0.001, 0.25
    )
    assert lags.tolist() == [0, 3]
    assert (ends[0], starts[1]) in [(440, 2000), (540, 2100)]


def test_a_contour_keeps_each_units_own_movement_and_closes_the_step_between_them():
    line = np.linspace(0, 0.2, 21)
    own = np.array([line[:-1], line[1:]]) + np.repeat([0, 0.1], 10)
    contour = bent_contour(own, own, np.ones(20, bool), np.zeros(20))
    assert contour[[0, -1]] == pytest.approx([0, 0.3], abs=0.002)
    assert np.diff(contour).max() < 0.05


def test_a_firm_prediction_overrules_the_units():
    contour = bent_contour(np.zeros((2, 8)), np.full((2, 8), 0.3), np.ones(8, bool), np.repeat([0.0, 1], 4))
    assert contour[0] < 0.06 and contour[-1] > 0.24


def test_positions_count_vowels_to_the_nearest_pauses():
    symbols = np.array(list("_mamama_a"))
    found = positions(symbols == "a", symbols == "_", np.zeros((9, 2), bool))[1:, 0]
    assert found[:, 0].tolist() == [2, 2, 2, 1, 1, 0, 0, 0]
    assert np.delete(found[:, 1], 6).tolist() == [0, 0, 1, 1, 2, 2, 0]
