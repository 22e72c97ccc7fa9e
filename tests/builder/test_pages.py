import base64
import io
import json
import re

import numpy as np
import soundfile
from matplotlib.image import imread

from romvox_builder.pages import (
    SPECTROGRAM_COLUMNS,
    SPECTROGRAM_TOP_HZ,
    audio_url,
    page,
    spectrogram_url,
    table,
    tag,
)

HOSTILE = '"></script><img src=x onerror=alert(1)>'


def test_text_stays_text_in_children_attributes_tables_and_data(tmp_path):
    (tmp_path / "a.js").write_text("")
    body = tag("p", [HOSTILE, (HOSTILE for _ in "x")], title=HOSTILE), table([HOSTILE], [[HOSTILE]])
    html = page(HOSTILE, body, script=tmp_path / "a.js", data={"x": HOSTILE})
    assert "<img" not in html and html.count("</script>") == 2
    assert json.loads(re.search(r'json">(.*?)</script>', html)[1]) == {"x": HOSTILE}


def test_attributes_are_named_for_html_and_absent_ones_left_out():
    made = tag("input", class_="a", data_n=0, hidden=True, title=None, disabled=False)
    assert made == '<input class="a" data-n="0" hidden="">'


def test_a_file_name_that_is_not_unicode_can_be_written():
    assert tag("p", "a\udcff").encode() == b"<p>a?</p>"


TONE = 0.5 * np.sin(2 * np.pi * 1500 * np.arange(8000) / 16000)


def test_embedded_sound_is_lossless():
    samples, rate = soundfile.read(io.BytesIO(base64.b64decode(audio_url(TONE, 16000).split(",")[1])))
    assert rate == 16000 and np.abs(samples - TONE).max() < 2**-15


def test_a_tone_is_darkest_at_its_own_height_in_the_spectrogram():
    png = base64.b64decode(spectrogram_url(TONE, 16000).split(",")[1])
    column = imread(io.BytesIO(png))[::-1, SPECTROGRAM_COLUMNS // 2, 0]
    assert abs(column.argmin() / (len(column) - 1) * SPECTROGRAM_TOP_HZ - 1500) < 40
