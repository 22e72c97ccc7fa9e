import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from romvox.errors import RomvoxError, RomvoxWarning
from romvox_builder.plotting import (
    draw_line,
    grey_png,
    label_panel,
    picture_bytes,
    save_figure,
    stacked_panels,
)


def titled(title):
    figure, (panel,) = stacked_panels([1], "Time (s)", (0, 1))
    label_panel(panel, title, (-1, 1))
    draw_line(panel, np.array([0, 0.5, 1]), np.array([-1, 1, -1]))
    return figure


@pytest.mark.filterwarnings("error")
def test_a_users_text_stays_text_in_svg_with_no_warning():
    title = '$x^$ <path d="1.234567"> 語 हि'
    svg = ElementTree.fromstring(picture_bytes(titled(title + "\x1b\udcff")))
    assert title + "\ufffd\ufffd" in svg.itertext()


@pytest.mark.parametrize("format", ["png", "pdf"])
def test_missing_glyphs_get_one_warning_where_they_cannot_show(format):
    with pytest.warns(RomvoxWarning, match="lacks 語 言:") as caught:
        picture_bytes(titled("語言語"), format)
    assert len(caught) == 1


def test_a_compacted_path_keeps_its_shape():
    (path,) = re.findall(r'<path d="M ([^"]*)"[^>]*stroke: #1c2430', picture_bytes(titled("a")).decode())
    (left, low), (middle, high), (right, last) = np.array(path.split(), float).reshape(3, 2)
    assert middle == pytest.approx((left + right) / 2, abs=0.1) and high < low == last
    assert max(map(len, path.split())) <= 5


@pytest.mark.parametrize("name", ["a.svg", "a.PNG", "a.pdf"])
def test_the_same_picture_has_the_same_bytes(tmp_path, name):
    save_figure(titled("a"), tmp_path / name)
    assert (tmp_path / name).read_bytes() == picture_bytes(titled("a"), name[2:].lower())


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(RomvoxError, match="must end in"):
        save_figure(titled("a"), tmp_path / "a.doc")


def test_a_grey_image_has_a_pixel_for_each_value():
    lightness = np.array([[0, 0.2, 1], [0.6, 0.8, 0.4]])
    assert imread(io.BytesIO(grey_png(lightness)))[..., 0] == pytest.approx(lightness, abs=0.01)
