from dataclasses import replace

import numpy as np
import pytest

import romvox
from planning import ROMANIAN
from romvox.diphone import targets
from romvox.diphone.performer import OWN
from romvox.diphone.targets import predict, ruled, unit_features
from romvox.prosody.tables import load_prosody
from romvox_builder.prompts import own_sentences
from romvox_builder.voice import rehearsal
from romvox_builder.voice.delivery import find_phrases, fit_effects
from romvox_builder.voice.learning import count_uses
from romvox_builder.voice.pausing import fit_phrasing
from romvox_builder.voice.rehearsal import Rehearsal
from romvox_builder.voice.segmentation import Segmentation
from romvox_inventory.schema import FORMAT_1_UNIT_COLUMNS
from romvox_inventory.voice import Units

TABLE = load_prosody(ROMANIAN.pack)
PHONES = tuple(sorted(ROMANIAN.phones | {"_"}))
SENTENCES = [next(iter(ROMANIAN.sentences(line.text))) for line in own_sentences(ROMANIAN.pack)]


def recorded(sentences, rise=0.2, stretch=1.4):
    """Return the phrases and units of a reader who keeps to the rules, but raises and lengthens stresses."""
    found = []
    for sentence in sentences:
        symbols = ("_", *(symbol for word in sentence for symbol in word.pronunciation.phones), "_")
        found.append(Segmentation(symbols, (), np.zeros(0), np.zeros(0)))
    phrases = find_phrases([[sentence] for sentence in sentences], found, ROMANIAN.pack, {})
    stressed = np.concatenate([cues.stressed.repeat(2) for cues, _ in phrases])
    rule = np.concatenate([ruled(cues).reshape(-1, targets.FEATURES) for cues, _ in phrases])
    phone = np.array([PHONES.index(symbol) for cues, _ in phrases for symbol in cues.symbols])
    lengths = np.rint(np.exp(rule[:, targets.LENGTH]) * stretch**stressed * 22050)
    columns = dict.fromkeys(FORMAT_1_UNIT_COLUMNS, np.zeros(len(rule))) | {
        "phone": phone.repeat(2),
        "half": np.arange(len(rule)) % 2,
        "before": np.roll(phone, 1).repeat(2),
        "after": np.roll(phone, -1).repeat(2),
        "stressed": stressed,
        "start": lengths.cumsum() - lengths,
        "end": lengths.cumsum(),
        "f0_hz": np.full(len(rule), 200),
        "edges": np.zeros((len(rule), 2, 8)),
        "recording": np.repeat(np.arange(len(phrases)), [2 * len(cues.symbols) for cues, _ in phrases]),
    }
    edge_f0_hz = 200 * np.exp(rule[:, targets.PITCH] + rise * stressed[:, None], dtype=np.float32)
    return phrases, Units(*map(np.array, columns.values(), FORMAT_1_UNIT_COLUMNS.values()), edge_f0_hz)


def learned_of_stress(sentences):
    """Return what is added to the log length and the log pitch of stressed vowels, in a new sentence."""
    phrases, units = recorded(sentences)
    effects = fit_effects(phrases, units, unit_features(units, 22050, 200), PHONES)
    (((cues, _),), _) = recorded(SENTENCES[-1:])
    phones = np.array([PHONES.index(symbol) for symbol in cues.symbols], np.int32)
    free = cues._replace(firmness=0 * cues.firmness)
    added = (predict(free, phones, cues.stressed, PHONES.index("_"), effects) - ruled(cues))[1:-1]
    contrast = added[cues.stressed[1:-1]].mean(axis=(0, 1)) - added[~cues.stressed[1:-1]].mean(axis=(0, 1))
    return contrast[[targets.LENGTH, targets.START_PITCH]]


def test_a_habit_is_learned_from_many_sentences_and_hardly_from_one():
    habit = np.array([np.log(1.4), 0.2])
    assert learned_of_stress(SENTENCES[:150]) == pytest.approx(habit, rel=0.15)
    assert (learned_of_stress(SENTENCES[:1]) < 0.3 * habit).all()


def test_weights_are_fitted_without_the_sentences_own_recording(monkeypatch):
    monkeypatch.setattr(rehearsal, "HELD_OUT_PHONES", 600)
    phrases, units = recorded(SENTENCES[:60])
    voice = romvox.load_voice()
    effects = fit_effects(phrases, units, unit_features(units, 22050, 200), PHONES)
    draft = replace(voice, phones=PHONES, units=units, f0_hz=200, learned=voice.learned | effects._asdict())
    # With its own recording, each sentence would come out exact by any weights, and none would move.
    assert Rehearsal(draft).fit_weights(phrases) != OWN
    assert Rehearsal(draft).fit_weights(phrases[:3]) == OWN


def test_running_text_uses_common_sounds_most_and_always_alike(monkeypatch):
    monkeypatch.setattr(rehearsal, "REHEARSED_PHONES", 12_000)
    voice = romvox.load_voice()
    uses = count_uses(voice, [SENTENCES[:5]])
    by_phone = dict(zip(voice.phones, np.bincount(voice.units.phone, uses), strict=True))
    assert by_phone["a"] > 10 * by_phone["ʒ"] > 0
    assert np.array_equal(uses, count_uses(voice, [SENTENCES[:5]]))


def paused(text, *pauses_s):
    (sentence,) = ROMANIAN.sentences(text)
    return [[replace(word, pause_s=pause_s) for word, pause_s in zip(sentence, pauses_s, strict=True)]]


@pytest.mark.parametrize(("count", "expected_s"), [(0, 0.2), (2, 0.207), (500, 0.277)])
def test_a_pause_moves_towards_the_speakers_as_examples_grow(count, expected_s):
    phrasing = fit_phrasing([paused("Da, vin", 0.28, None)] * count, TABLE)
    assert phrasing.pauses_s[:, 1] == pytest.approx([0.2, expected_s], abs=0.001)


def test_a_speaker_who_breathes_before_prepositions_is_given_more_breaths_there():
    phrasing = fit_phrasing([paused("Vin azi la mare", None, 0.2, None, None)] * 50, TABLE)
    ruled_score, own_score = phrasing.boundaries
    assert (own_score - ruled_score).argmax() == 2
    assert phrasing.breath_syllables[1] < phrasing.breath_syllables[0]
