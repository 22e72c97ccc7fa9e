import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox import RomvoxError
from romvox.io.lists import parse_list

both_uses = pytest.mark.parametrize("names_audio", [False, True], ids=["to speak", "to build"])


def rows(text, names_audio=False, name="metadata.csv"):
    return parse_list(text, name, names_audio=names_audio, report=pytest.fail)


@both_uses
@pytest.mark.parametrize(
    "text",
    [
        "a|Bună, lume!\nb|Da.",
        'file_name,text\na,"Bună, lume!"\nb,Da.',
        "Audio File;Transcription;seconds\na;Bună, lume!;1\nb;Da.;2",
        "sentence\tpath\nBună, lume!\ta\nDa.\tb",
        "id|text|normalized_text\na|Buna, lume!|Bună, lume!\nb|Da.|",
        "a|speaker_female_01|Bună, lume!\nb|speaker_female_01|Da.",
        "a|speaker_female_01|Bună, lume!\nb|speaker_male_02|Da.",
        "a|Ana Maria Pop|Bună, lume!\nb|Ana Maria Pop|Da.",
        "a|Buna, lume!|Bună, lume!\nb|Da.|Da.",
        "a|Bună, lume!|1.52\nb|Da.|0.4",
        "a|Bună, lume!|checked\nb|Da.|checked",
        '"a|Bună, lume!"\n# a note\n"b"|"Da."',
    ],
)
def test_a_list_gives_the_same_texts_to_speak_and_to_build(text, names_audio):
    found = [(row.id, row.audio, row.text, row.error) for row in rows(text, names_audio)]
    assert found == [("a", "a", "Bună, lume!", None), ("b", "b", "Da.", None)]


@both_uses
@pytest.mark.parametrize("speaker", ["speaker_female_01", "0", "ana", "Maria Pop", "p225"])
def test_a_speakers_name_is_not_taken_for_a_shorter_text(speaker, names_audio):
    assert [row.text for row in rows(f"a1|{speaker}|Da.", names_audio)] == ["Da."]


@both_uses
def test_a_quoted_cell_may_hold_a_line_break(names_audio):
    found = rows('a,"Unu\ndoi"\nb,Trei', names_audio)
    assert [(row.line, row.text) for row in found] == [(1, "Unu\ndoi"), (3, "Trei")]


@both_uses
def test_quotes_typed_by_hand_cost_no_word(names_audio):
    assert [row.text for row in rows('a;"Vino", zise el.\nb;Da', names_audio)] == ["Vino, zise el.", "Da"]


def test_an_id_names_the_output_and_a_column_of_files_the_recording():
    (row,) = rows("id,path,text\n7,clips/a.mp3,Da")
    assert (row.id, row.audio) == ("7", "clips/a.mp3")


def test_plain_lines_have_no_id_even_with_commas():
    found = rows("Da, vin.\n\n# Nu; plec.", name="lines.txt")
    assert [(row.id, row.line, row.text) for row in found] == [
        (None, 1, "Da, vin."),
        (None, 3, "# Nu; plec."),
    ]


@given(
    st.lists(st.sampled_from([*'a,;|\t\n" ={#', "id", "text", "path", "speaker", "sep=", "rate", "Da."])),
    st.sampled_from(["list.txt", "list.csv", "list.tsv"]),
    st.booleans(),
)
def test_any_text_gives_rows_in_order_or_a_message(pieces, name, names_audio):
    with contextlib.suppress(RomvoxError):
        found = parse_list("".join(pieces), name, options=["rate"], names_audio=names_audio, report=str)
        assert [row.origin for row in found] == [
            f"{name}:{line}" for line in sorted({row.line for row in found})
        ]
