import re
from xml.etree import ElementTree

import numpy as np
import pytest

from romvox_builder.cli import features


def test_the_vowel_space_shrinks_with_precision_and_with_rate(cli, tmp_path):
    run = cli("features", "vowels", "-o", tmp_path / "space.svg")
    areas = np.array(re.findall(r": ([\d.]+) kHz", run.text), float).reshape(2, 3)
    assert (areas[:, 1:] < 0.9 * areas[:, :-1]).all()
    texts = [text.text for text in ElementTree.parse(tmp_path / "space.svg").findall(".//{*}text")]
    assert texts.count("a") == sum(": area " in text for text in texts) == 6


@pytest.mark.parametrize(("name", "start"), [("v.png", b"\x89PNG"), ("v.pdf", b"%PDF"), ("v.out", b"<?xml")])
def test_the_extension_chooses_the_format(cli, tmp_path, monkeypatch, name, start):
    monkeypatch.setattr(features, "SENTENCE_COUNT", 2)
    assert cli("features", "vowels", "-o", tmp_path / name).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_picture_format_that_cannot_be_written_is_refused(cli, tmp_path):
    cli("features", "vowels", "-o", tmp_path / "v.gif").assert_refused("v.gif", ".png")
