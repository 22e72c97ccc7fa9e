from dataclasses import replace

import numpy as np
import pytest

import romvox
from romvox.diphone.selection import Selector
from romvox.likeness import phone_differences
from romvox.phones import SOUNDS
from romvox_inventory.schema import FORMAT_1_UNIT_COLUMNS
from romvox_inventory.voice import Units

PHONES = ("_", "a", "m", "s")
PAUSE, A, M, S = range(4)
PLAIN = {"phone": A, "before": PAUSE, "after": PAUSE, "stressed": 0, "f0_hz": 200, "cost": 0, "edges": 0}


@pytest.fixture(scope="module")
def voice():
    return romvox.load_voice()


def with_halves(voice, *halves):
    """Return `voice` with only these halves, which are 50 ms of a plain "a" but for what each says."""
    rows = []
    for index, changes in enumerate(halves):
        row = PLAIN | {"start": 9000 * index, "recording": 0, "recording_start_s": 0} | changes
        rows.append(row | {"end": row["start"] + row.get("length", 1100), "edges": [[row["edges"]]] * 2})
    columns = (np.array([row[name] for row in rows], kind) for name, kind in FORMAT_1_UNIT_COLUMNS.items())
    return replace(voice, phones=PHONES, units=Units(*columns))


def chosen(voice, phones):
    count = len(phones)
    targets = np.zeros(count, np.float32), np.full(count, 0.1), np.full((count, 2), 200.0)
    return Selector(voice).choose(np.array(phones, np.int32), *targets).tolist()


@pytest.mark.parametrize(
    "fault",
    [
        {"cost": 0.2},
        {"stressed": 1},
        {"length": 1400},
        {"f0_hz": 230},
        {"before": S},
        {"after": S},
        {"edges": 0.2},
    ],
)
def test_each_mismatch_counts_against_a_unit(voice, fault):
    good, bad, second = {"half": 0}, {"half": 0} | fault, {"half": 1}
    assert chosen(with_halves(voice, bad, good, second), [A]) == [[1, 2]]
    assert chosen(with_halves(voice, good, bad, second), [A]) == [[0, 2]]


def test_halves_that_were_recorded_in_a_row_are_preferred(voice):
    halves = {"half": 0}, {"half": 0, "start": 5000, "cost": 0.1}, {"half": 1, "start": 6100}
    assert chosen(with_halves(voice, *halves), [A]) == [[1, 2]]


def test_phones_that_were_recorded_in_a_row_are_preferred(voice):
    halves = {"half": 0}, {"half": 1}, {"half": 0, "start": 10_100, "cost": 0.3}
    assert chosen(with_halves(voice, *halves), [A, A])[1][0] == 2


@pytest.mark.parametrize("worse", [0.5, 3.0])
def test_a_phone_is_preferred_to_a_stand_in_of_better_quality(voice, worse):
    halves = [
        {"half": half, "phone": phone, "cost": cost}
        for half in (0, 1)
        for phone, cost in ((M, 0), (A, worse))
    ]
    assert chosen(replace(with_halves(voice, *halves), phones=("_", "a", "ɐ", "s")), [A]) == [[1, 3]]


@pytest.mark.parametrize(("wanted", "stand_in"), [("ɑ", "a"), ("ɔ", "o"), ("ʂ", "ʃ"), ("q", "k"), ("ɱ", "m")])
def test_a_sound_that_was_never_recorded_borrows_the_nearest(voice, wanted, stand_in):
    (units,) = chosen(voice, [Selector(voice).symbols.index(wanted)])
    assert {voice.phones[phone] for phone in voice.units.phone[units]} == {stand_in}


def test_the_choice_does_not_depend_on_what_was_asked_for_before(voice):
    used = Selector(voice)
    targets = np.zeros(3, np.float32), np.full(3, 0.1), np.full((3, 2), 200.0)
    for phones in np.random.default_rng(0).integers(0, len(used.symbols), (12, 3), np.int32):
        assert used.choose(phones, *targets).tolist() == chosen(voice, phones)


def test_differences_rank_near_sounds_before_far_and_unknown_ones():
    same, near, far, unknown = phone_differences(("t", "d", "a", "zz"), 1, SOUNDS)[:, 0]
    assert same == 0 < near < unknown < far
