"""HTML pages that are one file each, with their sounds and pictures inside.

Text stays text: everything is escaped unless `tag` made it.
"""

import base64
import hashlib
import html
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from romvox.dsp.arrays import Samples
from romvox.dsp.frames import frames_at
from romvox.dsp.resample import resample
from romvox.io.audio.formats import FORMATS
from romvox.io.audio.write import write_blocks
from romvox_builder.plotting import grey_png

STYLE = Path(__file__).with_name("pages.css")
POLICY = "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'"
VOID_TAGS = frozenset({"br", "img", "input", "meta"})

SPECTROGRAM_RATE = 12_000
SPECTROGRAM_TOP_HZ = SPECTROGRAM_RATE // 2
SPECTROGRAM_WINDOW = 384  # samples: 32 ms, which parts the harmonics
SPECTROGRAM_COLUMNS = 360
SPECTROGRAM_RANGE_DB = 60
SPECTROGRAM_SHADES = 16  # more would look no better, and make a larger page
PRE_EMPHASIS = 0.9  # lifts the upper formants into view


class Markup(str):
    """Finished markup, which is not escaped again."""


def _escaped(value: object) -> str:
    # A file name that is not Unicode holds surrogates, which UTF-8 cannot.
    return html.escape(str(value).encode(errors="replace").decode())


def _render(content: object) -> str:
    if isinstance(content, Markup):
        return content
    if content is None:
        return ""
    if isinstance(content, Iterable) and not isinstance(content, str):
        return "".join(map(_render, content))
    return _escaped(content)


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """Return an element. Write `class_` for class and `data_x` for data-x; None and False are left out."""
    opening = name
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = "" if value is True else _escaped(value)
            opening += f' {key.rstrip("_").replace("_", "-")}="{text}"'
    return Markup(f"<{opening}>" if name in VOID_TAGS else f"<{opening}>{_render(children)}</{name}>")


def table(headings: Sequence[object], rows: Iterable[Sequence[object]], **attributes: object) -> Markup:
    """Return a table that scrolls sideways on a narrow screen."""
    head = tag("thead", tag("tr", (tag("th", heading, scope="col") for heading in headings)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, **attributes), class_="scroll")


def definitions(meanings: Mapping[str, str]) -> Markup:
    """Return a list of terms, each with its meaning beside it."""
    return tag("dl", ((tag("dt", term), tag("dd", meaning)) for term, meaning in meanings.items()))


def page(title: str, *body: object, script: Path | None = None, data: object = None) -> str:
    """Return a whole page that can load nothing from outside. The file `script` finds `data` in `DATA`."""
    code = '"use strict";\nconst DATA = JSON.parse(document.getElementById("data").textContent);\n'
    code += script.read_text(encoding="utf-8") if script else ""
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=f"{POLICY}; script-src 'sha256-{digest}'"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Markup(STYLE.read_text(encoding="utf-8"))),
    )
    stored = Markup(json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"))
    scripts = tag("script", stored, id="data", type="application/json"), tag("script", Markup(code))
    content = tag("body", tag("main", tag("h1", title), body), scripts)
    return f"<!doctype html>\n{tag('html', head, content, lang='en')}\n"


def _data_url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def audio_url(samples: Samples, sample_rate: int) -> str:
    """Return a sound as a data URL of FLAC: a lossy codec would add artefacts to those under study."""
    stream = io.BytesIO()
    write_blocks(stream, [samples if len(samples) else np.zeros(1)], sample_rate, FORMATS["flac"])
    return _data_url(FORMATS["flac"].media_type, stream.getvalue())


def spectrogram(samples: Samples, sample_rate: int) -> Samples:
    """Return a narrow-band spectrogram as an image, from 0 (loudest) to 1 (silent).

    Its rows run from `SPECTROGRAM_TOP_HZ` down to 0 Hz, and its `SPECTROGRAM_COLUMNS` span the sound.
    """
    signal = np.pad(resample(samples.astype(np.float32), sample_rate, SPECTROGRAM_RATE), 1)
    emphasised = signal[1:] - PRE_EMPHASIS * signal[:-1]
    centres = np.linspace(0, len(emphasised), SPECTROGRAM_COLUMNS).astype(np.int64)
    # `dsp.spectra.stft` would do, but it imports scipy, which doubles the time that `inspect` takes.
    frames = frames_at(emphasised, centres - SPECTROGRAM_WINDOW // 2, SPECTROGRAM_WINDOW)
    levels_db = 20 * np.log10(np.abs(np.fft.rfft(frames * np.hanning(SPECTROGRAM_WINDOW))) + 1e-9)
    depths = ((max(levels_db.max(), -SPECTROGRAM_RANGE_DB) - levels_db) / SPECTROGRAM_RANGE_DB).clip(0, 1)
    return np.rint(depths.T[::-1] * (SPECTROGRAM_SHADES - 1)) / (SPECTROGRAM_SHADES - 1)


def spectrogram_url(samples: Samples, sample_rate: int) -> str:
    """Return a sound's `spectrogram` as a data URL of PNG."""
    return _data_url("image/png", grey_png(spectrogram(samples, sample_rate)))
