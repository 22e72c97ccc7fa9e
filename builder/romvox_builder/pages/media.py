"""Sounds and spectrograms as data URLs, so that a page is one file."""

import base64
import io
import struct
import zlib

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from romvox.dsp.resample import resample
from romvox.io.audio.formats import FORMATS
from romvox.io.audio.write import write_blocks
from romvox_inventory.decomposition import Samples

SPECTROGRAM_RATE = 12_000
SPECTROGRAM_TOP_HZ = SPECTROGRAM_RATE // 2
WINDOW, COLUMNS = 384, 360  # 32 ms, which parts the harmonics
RANGE_DB, SHADES = 60, 16


def _url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def audio_url(samples: Samples, sample_rate: int) -> str:
    """Return FLAC: a lossy codec would add artefacts of its own to those under study."""
    stream = io.BytesIO()
    write_blocks(stream, [samples if len(samples) else np.zeros(1)], sample_rate, FORMATS["flac"])
    return _url(FORMATS["flac"].media_type, stream.getvalue())


def spectrogram_url(samples: Samples, sample_rate: int) -> str:
    """Return a narrow-band spectrogram as a PNG, dark where loud."""
    signal = np.pad(resample(samples.astype(np.float32), sample_rate, SPECTROGRAM_RATE), WINDOW // 2 + 1)
    frames = sliding_window_view(signal[1:] - 0.9 * signal[:-1], WINDOW)
    frames = frames[np.linspace(0, len(frames) - 1, COLUMNS).astype(int)]
    levels_db = 20 * np.log10(np.abs(np.fft.rfft(frames * np.hanning(WINDOW))) + 1e-9)
    depth = ((max(levels_db.max(), -RANGE_DB) - levels_db) / RANGE_DB).clip(0, 1)
    return _url("image/png", _png(np.rint(depth.T[::-1] * (SHADES - 1)).astype(np.uint8)))


def _png(shades: NDArray[np.uint8]) -> bytes:
    """Encode 16 shades of grey, two pixels a byte. The width must be even."""
    height, width = shades.shape
    rows = np.pad(shades[:, ::2] << 4 | shades[:, 1::2], ((0, 0), (1, 0)))  # each opens with "no filter"
    header = struct.pack(">IIBBBBB", width, height, 4, 0, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(rows.tobytes()), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
