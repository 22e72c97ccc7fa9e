import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning import SPEAKER, planned
from romvox.engine import Speaker
from romvox.errors import RomvoxError
from romvox.phones import SOUNDS
from romvox.prosody.pho import format_pho, read_pho
from romvox.utterance import Phone, Utterance


def read(text, speaker=SPEAKER, **options):
    return list(read_pho(text, speaker, name="a.pho", **options))


def symbols(text, speaker=SPEAKER):
    return " ".join(phone.symbol for u in read(text, speaker) for phone in u.phones).strip("_ ")


def lines(written):
    return "".join(f"{symbol} 80\n" for symbol in written.split())


def test_the_symbols_of_mbrolas_romanian_voice():
    assert symbols(lines("@ 1 I E O T C G S J k a k e g i")) == "ə ɨ ʲ e̯ o̯ ts tʃ dʒ ʃ ʒ k a c e ɟ i"


def test_plain_sampa_and_ipa_are_read_too():
    assert symbols(lines("tS dZ Z ts ə tʃ")) == "tʃ dʒ ʒ ts ə tʃ"


def test_a_voice_speaks_its_own_symbols():
    russian = Speaker("ru", 100, frozenset({"sch", "aa", "S", "@"}))
    assert symbols(lines("sch aa S @"), russian) == "sch aa S @"


@pytest.mark.parametrize(
    "line",
    ["a 200.0 25 110.5 75 90", "a\t200 (25,110.5)(75,90)", " a 200 ( 75 , 90 ) 25 110.5 50 0 ; note\r"],
)
def test_every_form_of_pitch_point(line):
    [utterance] = read(f"\ufeff; a comment\n\n_ 100\n{line}\n_ 50")
    assert utterance.phones == (Phone("_", 0.1), Phone("a", 0.2), Phone("_", 0.05))
    assert np.array(utterance.pitch) == pytest.approx(np.array([(0.15, 110.5), (0.25, 90)]))


def test_ratios_replace_each_other_and_multiply_the_callers():
    text = "a 100 0 100\n;; T=2\n;;F = 1.5\na 100 0 100\n;; T = 0.5\n;; This is a remark\na 100 0 100\n"
    [utterance] = read(text, rate=2, pitch=2)
    assert [phone.duration_s for phone in utterance.phones[1:-1]] == [0.05, 0.1, 0.025]
    assert [hz for _, hz in utterance.pitch] == [200, 300, 300]


def test_a_flush_ends_an_utterance_without_reading_on():
    def pieces():
        yield from ("a 8", "0\n#\n#\n;; FLUSH end\ne 80\nend\n")
        raise AssertionError("read too far")

    utterances = read_pho(pieces(), SPEAKER)
    assert [next(utterances).phones[1] for _ in range(2)] == [Phone("a", 0.08), Phone("e", 0.08)]


def test_without_points_the_pitch_is_the_speakers_or_the_last_given():
    assert [u.pitch[-1][1] for u in read("a 80\n#\na 80 50 120\n#\na 80")] == [200, 120, 120]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Q 80", "unknown phone 'Q'"),
        ("a", "no duration"),
        ("a long", "'long', not a number"),
        ("a 80,5", "decimals with a point"),
        ("a -5", "duration"),
        ("a nan", "duration"),
        ("a 1e12", "duration"),
        ("a 80 50", "no frequency"),
        ("a 80 150 100", "position"),
        ("a 80 50 99999", "pitch"),
        ("a 80 (50,100", "not a number"),
        (";; T=0", "ratio T"),
        (";; F=high", "ratio F"),
        pytest.param("a 80" + " 1 100" * 20_000, "longer than", id="long line"),
    ],
)
def test_a_bad_line_is_named(line, cause):
    with pytest.raises(RomvoxError, match=f"^a.pho:3: .*{cause}"):
        read(f"_ 50\n\n{line}\n")


@pytest.mark.parametrize("block", ["m 100\na 200 50 150\n" * 5 + "_ 200\n", "a 1700\n", "_ 1700\n"])
def test_a_long_file_is_cut_up_and_keeps_its_length(block):
    utterances = read(block * 100)
    assert max(u.duration_s for u in utterances) < 32
    assert sum(u.duration_s for u in utterances) == pytest.approx(170, abs=0.002)
    assert all(u.phones[0].symbol == u.phones[-1].symbol == "_" for u in utterances)


@pytest.mark.parametrize("intonation", ["natural", "paper", "flat"])
def test_written_pho_reads_back_the_same(intonation):
    text = """Chiar duc eu cheile, <mark name="a b%"/>și ochii? <break time="1s"/><break time="2s"/>
        <voice name="x y"><prosody volume="soft" rate="70%">Țânțarii</prosody> joacă</voice> geamul."""
    utterances = planned(text, intonation=intonation)
    again = read("".join(map(format_pho, utterances)))
    for old, new in zip(utterances, again, strict=True):
        assert (new.words, new.volume, new.voice) == (old.words, old.volume, old.voice)
        assert [(p.symbol, p.stressed, p.word) for p in new.phones] == [
            (p.symbol, p.stressed, p.word) for p in old.phones
        ]
        assert new.duration_s == pytest.approx(old.duration_s, abs=1e-4)
        assert [(round(t, 3), name) for t, name in new.marks] == [
            (round(t, 3), name) for t, name in old.marks
        ]
        grid = np.linspace(0, old.duration_s, 200)
        old_hz, new_hz = (np.interp(grid, *zip(*u.pitch, strict=True)) for u in (old, new))
        assert not old.words or new_hz == pytest.approx(old_hz, abs=0.2)


def test_written_romanian_holds_only_what_mbrola_reads():
    written = "".join(map(format_pho, planned("Ghețarii și cheile, joacă gingaș în ceață, poate?")))
    rows = [line.split() for line in written.splitlines() if line[0] not in ";#"]
    assert {row[0] for row in rows} <= set("_aeiou@1IEOjwpbtdkgTCGfvszSJhmnlr")
    assert all(len(row) % 2 == 0 and min(map(float, row[1:])) >= 0 for row in rows)


@pytest.mark.parametrize("language", ["ro", "xx"])
@given(st.lists(st.sampled_from(sorted(set(SOUNDS) - {"_"})), min_size=1, max_size=30))
def test_every_phone_survives_writing(language, sounds):
    phones = tuple(Phone(symbol, 0.05) for symbol in ("_", *sounds, "_"))
    written = format_pho(Utterance(language, phones, ((0.0, 100.0),)))
    assert read(written, Speaker(language, 100, frozenset(SOUNDS)))[0].phones == phones


@given(st.lists(st.sampled_from([*"a_#;(),\n\n   ", ";; T=", ";; WORD=1 2 ", ";; MARK=", "0", "50", "1e3"])))
def test_any_text_is_read_or_refused(tokens):
    with contextlib.suppress(RomvoxError):
        assert all(u.duration_s > 0 and u.pitch and format_pho(u) for u in read("".join(tokens)))
