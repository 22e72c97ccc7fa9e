import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.formant.features.tables import BACK, FOLDER, FeatureTables, feature_tables

HEADER = "phone like BACK\n"


@pytest.fixture(scope="module")
def with_chart(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    shutil.copy(FOLDER / "phones.txt", folder)

    def load(text):
        (folder / "chart.txt").write_text(text, encoding="utf-8")
        return FeatureTables(folder).phones

    return load


def test_a_chart_phone_copies_every_phase_and_never_replaces_a_full_row(with_chart):
    phones = with_chart(HEADER + "q k 0.9\ni a -")
    assert [(phase.name, phase.ms) for phase in phones["q"]] == [(p.name, p.ms) for p in phones["k"]]
    assert [phase.features[BACK] for phase in phones["q"]] == [0.9] * 3
    assert phones["i"] == feature_tables().phones["i"]


@given(st.lists(st.sampled_from(["q", "k", "Q", "-", "0.5", "2", "\n", "\nq k"]), max_size=8))
def test_any_chart_loads_or_gets_a_message(with_chart, words):
    try:
        assert "a" in with_chart(HEADER + " ".join(words))
    except RomvoxError as error:
        assert "chart.txt:" in str(error)
