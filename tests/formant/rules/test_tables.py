import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from acoustics import utterance
from romvox.errors import RomvoxError
from romvox.folders import config_folder
from romvox.formant.control import phase_lengths
from romvox.formant.engine import KlattEngine
from romvox.formant.rules import controller
from romvox.formant.rules.controller import RuleController
from romvox.formant.rules.tables import RuleTables

TARGETS = """
phone F1  F2   AV
_     -   -    -
i     300 2260 60
u     300 890  60
a     700 1300 60
a~low 900 1300 60
t     300 1700 -
phone     ms AF
t.closure -  -
t.burst   10 60
"""


@pytest.fixture
def frames(tmp_path):
    """Speak phones of 24 frames each from small tables."""

    def speak(text, **files):
        for name, content in ({"targets": TARGETS} | files).items():
            (tmp_path / f"{name}.txt").write_text(content, encoding="utf-8")
        return RuleController(RuleTables([tmp_path])).frames(utterance(text))

    return speak


def middles(frames, name):
    return frames[name][12::24].tolist()


@pytest.mark.parametrize(
    ("rule", "f2"),
    [
        ("i before u -> change F2 by -260", [2000, 890, 2260, 1300]),
        ("i after u → change F2 by +40", [2260, 890, 2300, 1300]),
        ("vowel after i before i -> set F2 to 1000", [2260, 1000, 2260, 1300]),
        ("stressed i|a -> set F2 to 2000", [2260, 890, 2000, 1300]),
        ("close+voiced before edge -> set F2 to 1500", [2260, 1500, 2260, 1300]),
        ("u -> move F2 towards next by 50%", [2260, 1575, 2260, 1300]),
        ("i -> move F2 towards next by 100%", [890, 890, 1300, 1300]),
        ("a -> change F2 by 100\na -> change F2 by 10, set F1 to 600", [2260, 890, 2260, 1410]),
        ("a after i -> use a~low\na~low -> change F2 by 1", [2260, 890, 2260, 1301]),
    ],
)
def test_a_rule_fires_only_in_its_context(frames, rule, f2):
    assert middles(frames("i u | ˈi a", coarticulation=rule, classes="close = i u"), "F2") == f2


def test_a_rule_can_time_one_phase_and_never_turns_a_source_on_by_change(frames):
    said = frames("t a", coarticulation="t.burst -> change ms by 15\nt -> change AF by 3")
    assert said["AF"][:24] == pytest.approx([0] * 19 + [63] * 5, abs=1e-3)


def test_a_transition_joins_the_tracks_at_its_share_and_settles_in_its_time(frames):
    f2 = frames("i u", transitions="i <> u F2 0.25 40 0.75 60")["F2"]
    assert (f2[:16] == 2260).all() and (f2[36:] == 890).all() and (np.diff(f2[15:37]) < 0).all()
    assert f2[23:25].mean() == pytest.approx(2260 - 0.25 * 1370, abs=25)
    assert frames("u i", transitions="i <> u F2 0.25 40 0.75 60")["F2"] == pytest.approx(f2[::-1])
    assert set(frames("u i", transitions="i > u F2 0.25 40 0.75 60")["F2"]) == {890, 2260}


def test_formants_leave_a_stop_at_its_burst(frames):
    f2 = frames("t u", transitions="t > u F2 0 0 1 50")["F2"]
    assert f2[21] == 1700 > f2[22] > f2[23] > f2[24]


@given(st.lists(st.sampled_from([0, 5, 20, 60]), min_size=1, max_size=5), st.integers(0, 100))
def test_phases_share_all_of_a_phones_frames(ms, count):
    lengths = phase_lengths(tuple(ms), count)
    assert sum(lengths) == count and min(lengths) >= 0


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("targets", "a 700", "expected a header"),
        ("targets", "phone F9", "'F9' is not a parameter"),
        ("targets", "phone F1\nQ 700", "'Q' is not a known phone"),
        ("targets", "phone F1 F2\na 700", "expected 2 values"),
        ("targets", "phone AV\na 99", "AV must be from 0 to 80"),
        ("targets", "phone F1\na nan", "F1 must be a number"),
        ("targets", "phone fuzzy\na none-such", "no fuzzy system"),
        ("classes", "close i u", "expected: NAME"),
        ("coarticulation", "i near u -> change F2 by 1", "expected: PHONE"),
        ("coarticulation", "i before vowl -> change F2 by 1", "'vowl' is neither"),
        ("coarticulation", "a.burst -> change F2 by 1", "no phase 'burst'"),
        ("coarticulation", "a -> lower F2", "expected change"),
        ("transitions", "a > u F2 2 40 0.5 40", "a share must be from 0 to 1"),
        ("transitions", "a > u tongue 0.5 40 0.5 40", "the group must be"),
    ],
)
def test_a_bad_line_is_named(frames, name, line, cause):
    with pytest.raises(RomvoxError, match=rf"{name}\.txt:{line.count(chr(10)) + 1}: .*{cause}"):
        frames("a", **{name: line})


WORDS = """a t t.burst t.x before after edge -> , change set move use towards next by to
    F2 ms AV 0 50 1e9 > <> = | phone like"""


@settings(suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from(["targets", "classes", "coarticulation", "transitions"]),
    st.lists(st.sampled_from([*WORDS.split(), "\n", "a -> change", "t.burst -> set"]), max_size=9),
)
def test_any_words_load_or_get_a_message(frames, name, words):
    files = dict.fromkeys(["classes", "coarticulation", "transitions"], "") | {"targets": TARGETS}
    try:
        assert np.isfinite(frames("t a", **files | {name: files[name] + " ".join(words)}).values).all()
    except RomvoxError as error:
        assert f"{name}.txt:" in str(error)


def test_a_users_tables_lie_over_the_languages():
    folder = config_folder() / "formant" / "ro"
    folder.mkdir(parents=True)
    (folder / "targets.txt").write_text("phone F1\r\nə 555\r\n", encoding="utf-16")
    assert middles(KlattEngine().frames(utterance("ˈə")), "F1") == [555]


def test_the_compiled_tracks_match_their_reference(monkeypatch):
    pytest.importorskip("romvox.formant.rules._controller")
    rules, said = KlattEngine().controller, utterance("_ s t r ˈa ʒ n i k | l u p ʲ _", 0.053)
    fast = rules.frames(said).values
    monkeypatch.setattr(controller, "_draw_tracks", controller.draw_tracks)
    assert rules.frames(said).values == pytest.approx(fast, abs=0.01)
