import contextlib
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning import ROMANIAN, gaps_s, planned, speech_s, word_span_s
from romvox.errors import RomvoxError
from romvox.text.ssml import read_ssml


def sentences(text, reports=None):
    report = pytest.fail if reports is None else reports.append
    return list(read_ssml(text, ROMANIAN, name="a.ssml", report=report))


def words(text, reports=None):
    return [word for sentence in sentences(text, reports) for word in sentence]


def said(text, reports=None):
    return " ".join(word.text for word in words(text, reports))


@pytest.mark.parametrize(
    "wrapping",
    [
        "{}",
        "<speak>{}</speak>",
        '\ufeff\n<?xml version="1.0" encoding="UTF-16"?>\r\n<!-- x -->'
        '<speak version="1.1" xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="ro-RO">{}</speak>\n',
        "<s:speak xmlns:s='x'><s:metadata>nimic</s:metadata><![CDATA[{}]]></s:speak>",
    ],
)
def test_plain_text_sounds_as_it_does_without_markup(wrapping):
    text = "Țara are 2 fete, nu? Da."
    marked = planned(wrapping.format(text) + "<!-- -->")
    assert [(u.phones, u.pitch) for u in marked] == [(u.phones, u.pitch) for u in planned(text)]


def test_offsets_point_into_the_source():
    text = ' <speak>Țară\r\n<emphasis>m&#259;r</emphasis>, <sub alias="doi lei">2L</sub> și 21</speak>'
    sources = [text[word.start : word.end] for word in words(text)]
    assert sources == ["Țară", "m&#259;r", "2L", "2L", "și", "21", "21", "21"]


def test_a_sentence_and_its_agreement_run_across_tags():
    [sentence] = sentences("Am <emphasis>2</emphasis> <mark name='m'/>fete.")
    assert [word.text for word in sentence] == ["am", "două", "fete"]


def test_s_and_p_end_sentences():
    found = sentences("<p><s>unu</s><s>doi?</s><s>trei.</s></p><p>patru\n\ncinci</p>șase")
    assert [sentence[-1].punctuation for sentence in found[:4]] == [".", "?", "¶", "¶"]
    assert [len(sentence) for sentence in found] == [1, 1, 1, 2, 1]


@pytest.mark.parametrize(
    ("text", "gaps"),
    [
        ('unu<break time="750ms"/>doi', [0.75]),
        ('Unu. <break time="1.5s"/> Doi.', [1.5]),
        ('<s>unu</s><break time="50ms"/><s>doi</s>', [0.05]),
        ('unu <break time="1s"/><break time="2s"/> doi', [3]),
        ('unu <mark name="m"/><break time="1s"/> doi', [1]),
        ('unu <break strength="x-strong"/> doi <break/> trei', [0.9, 0.3]),
        ('unu, <break strength="none"/> doi', []),
    ],
)
def test_a_break_lasts_as_long_as_it_says(text, gaps):
    assert gaps_s(planned(text, rate=2)) == pytest.approx(gaps, abs=0.025)


def test_breaks_and_marks_at_the_edges_are_kept():
    first, speech, last = planned('<mark name="a"/><break time="2s"/>da<break time="1s"/><mark name="z"/>')
    assert (first.duration_s, first.marks, last.marks) == (2, ((0, "a"),), ((0, "z"),))
    assert speech.phones[-1].duration_s == pytest.approx(1, abs=0.05)


def test_a_mark_is_timed_at_the_next_word():
    [utterance] = planned('Ana are <mark name="m"/>mere.')
    assert utterance.marks == ((pytest.approx(word_span_s(utterance, 2)[0]), "m"),)


@pytest.mark.parametrize(
    ("attribute", "value", "factor"),
    [
        ("rate", "50%", 0.5),
        ("rate", "+20%", 1.2),
        ("rate", "1.5", 1.5),
        ("rate", "slow", 0.75),
        ("rate", "0%", 1),
        ("rate", "1%", 0.25),
        ("pitch", "-12st", 0.5),
        ("pitch", "+50Hz", 1.25),
        ("pitch", "150Hz", 0.75),
        ("pitch", "+999999st", 2.5),
        ("volume", "-6dB", 0.501),
        ("volume", "silent", 0),
        ("volume", "80", 0.8),
    ],
)
def test_prosody_values(attribute, value, factor):
    inside, outside = words(f'<prosody {attribute}="{value}">unu</prosody> doi', reports := [])
    assert len(reports) == (value in ("1%", "+999999st"))
    assert getattr(inside.style, attribute) == pytest.approx(factor, abs=0.001)
    assert getattr(outside.style, attribute) == 1


def test_nested_prosody_multiplies_and_reaches_the_utterance():
    [plain] = planned("Ana are mere.")
    [marked] = planned(
        '<prosody rate="50%" pitch="+50%"><prosody rate="50%" volume="soft">Ana are mere.</prosody></prosody>'
    )
    assert speech_s([marked]) == pytest.approx(4 * speech_s([plain]))
    assert (marked.pitch[0][1], marked.volume) == (pytest.approx(1.5 * plain.pitch[0][1]), 0.5)


@pytest.mark.parametrize("word", [1, 2, 3])
def test_emphasis_lengthens_and_raises_a_word(word):
    def length_and_peak(level):
        parts = ["Ana", "merge", "la", "mare"]
        parts[word] = f'<emphasis level="{level}">{parts[word]}</emphasis>'
        [utterance] = planned(" ".join(parts))
        start_s, end_s = word_span_s(utterance, word)
        contour = np.interp(np.linspace(start_s, end_s), *zip(*utterance.pitch, strict=True))
        return np.array([end_s - start_s, contour.max()])

    assert all(length_and_peak("strong") > 1.08 * length_and_peak("none"))


def test_a_voice_gets_utterances_of_its_own():
    utterances = planned('Ana <voice name="ion">are</voice> mere.')
    assert [(u.voice, u.words[0].text) for u in utterances] == [(None, "ana"), ("ion", "are"), (None, "mere")]


def test_say_as_and_phoneme_stay_inside_their_sentence():
    [sentence] = sentences('Zi <say-as interpret-as="digits">12</say-as>, <phoneme ph="koˈpij">x</phoneme>?')
    assert [word.text + word.punctuation for word in sentence] == ["zi", "unu", "doi,", "x?"]
    assert (sentence[-1].pronunciation.phones, sentence[-1].pronunciation.stress) == (tuple("kopij"), 3)


def test_unknown_tags_keep_their_text_and_are_reported_once():
    reports = []
    assert (
        said("<b>unu</b><b>doi</b> <audio src='a.wav'><desc>x</desc>trei</audio>", reports) == "unu doi trei"
    )
    assert [report.split(",")[0] for report in reports] == [
        f"a.ssml:1: ignored <{t}>" for t in ("b", "audio")
    ]


@pytest.mark.parametrize(
    "text",
    [
        '<say-as interpret-as="song">mama</say-as>',
        '<phoneme alphabet="x-sampa" ph="tata">mama</phoneme>',
        '<s xml:lang="ja-JP">mama</s>',
        '<voice gender="male">mama</voice>',
        '<prosody contour="(0%,+20Hz)">mama</prosody>',
    ],
)
def test_what_cannot_be_honoured_is_reported_and_read_plainly(text):
    reports = []
    assert (said(text, reports), len(reports)) == ("mama", 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><speak>&b;</speak>', "DOCTYPE"),
        ('<!DOCTYPE speak SYSTEM "a.dtd"><speak>&a;</speak>', "unknown entity"),
        ("<speak>&nbsp;</speak>", "unknown entity"),
        ("<speak>a & b</speak>", "&amp;"),
        ("<speak>\ud800</speak>", "out of place"),
        ("<speak><s>a</speak>", "<s> on line 2 is not closed"),
        ("<speak>a", "<speak> on line 2 is not closed"),
        ("<s>" * 101 + "</s>" * 101, "nested more than 100"),
        ('<break time="soon"/>', "time='soon'"),
        ('<break time="500"/>', "500ms"),
        ('<break time="9999s"/>', "at most 60 s"),
        ('<prosody rate="nan">a</prosody>', "rate='nan'"),
        ('<phoneme ph="7a">a</phoneme>', "unknown phone '7'"),
        ("<mark/>", "needs the attribute name"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_bad_markup_is_refused_with_its_line_before_any_speech(text, cause):
    with pytest.raises(RomvoxError, match=f"^a.ssml:2: .*{cause}"):
        read_ssml("\n" + text, ROMANIAN, name="a.ssml")


def test_what_cannot_be_spoken_is_reported_once_for_the_document():
    reports = []
    words("<s>da 漢</s><s>nu 漢</s><say-as interpret-as='characters'>a漢</say-as>", reports)
    assert len(reports) == 1


ELEMENTS = [
    "<s>{}</s>",
    "<p>{}</p>",
    "<emphasis>{}</emphasis>",
    "<x>{}</x>",
    "<prosody volume='soft' pitch='low'>{}</prosody>",
    "<sub alias='da'>{}</sub>",
    "<phoneme ph='da nu'>{}</phoneme>",
    "<say-as interpret-as='characters'>{}</say-as>",
]
LEAVES = ["", " ", "ță", "12", ". ", "-", "&amp;", "<break/>", "<mark name='m'/>"]
DOCUMENTS = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: st.builds(str.format, st.sampled_from(ELEMENTS), inner) | st.lists(inner).map("".join),
    max_leaves=12,
)


@given(DOCUMENTS)
def test_any_document_keeps_its_marks_and_has_offsets_inside_it(body):
    text = f"<speak>{body}</speak>"
    with warnings.catch_warnings(action="ignore"):
        utterances = planned(text)
    assert sum(len(u.marks) for u in utterances) == text.count("<mark")
    assert all(0 <= word.start <= word.end <= len(text) for u in utterances for word in u.words)


@given(DOCUMENTS, st.integers(0, 60), st.text("<>&/'!?a", max_size=2))
def test_a_damaged_document_is_read_or_refused(body, position, damage):
    with contextlib.suppress(RomvoxError):
        assert all(sentences(body[:position] + damage + body[position + 1 :], []))


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ('<say-as interpret-as="cardinal">22</say-as> fete', "douăzeci și două de fete"),
        (
            '<say-as interpret-as="cardinal">1</say-as> <say-as interpret-as="cardinal">200</say-as>',
            "unu două sute",
        ),
        ('a <say-as interpret-as="ordinal">2</say-as> zi', "a doua zi"),
        ('Al <say-as interpret-as="ordinal">3</say-as> an', "al treilea an"),
        ('e <say-as interpret-as="ordinal">3</say-as>', "e al treilea"),
    ],
)
def test_a_marked_number_agrees_with_the_words_around_it(text, reading):
    assert said(text) == reading
