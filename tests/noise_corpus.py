"""Folders of noise and text, for the tests of corpus layouts."""

import zlib

import numpy as np
import soundfile

from romvox.io.praat import Interval, format_textgrid
from romvox_builder.corpus.read import read_corpus


def make(folder, *audio, files=None, **options):
    """Write a second of its own noise under each name in `audio`, and the text or bytes in `files`."""
    for name in (*audio, *(files or {})):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    for name in audio:
        noise = np.random.default_rng(zlib.crc32(name.encode())).uniform(-0.1, 0.1, 16000)
        soundfile.write(folder / name, noise, 16000)
    for name, content in (files or {}).items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_corpus(folder, **options)


def texts(corpus):
    return {recording.id: recording.text for recording in corpus.recordings}


def spans(recording):
    return [(round(label.start_s, 4), round(label.end_s, 4), label.label) for label in recording.labels]


def grid(**tiers):
    return format_textgrid({name: [Interval(*row) for row in rows] for name, rows in tiers.items()}, 1.0)
