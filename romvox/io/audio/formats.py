"""The audio formats that can be written."""

import os
from typing import NamedTuple

from romvox.errors import RomvoxError

TELEPHONE_RATE = 8000
DEEP_SUBTYPES = "PCM_24", "PCM_32", "FLOAT", "DOUBLE"  # libsndfile's, of more than 16 bits
FLAC_EXACT_RATES = 65_535  # its frame headers count higher rates in tens


class AudioFormat(NamedTuple):
    name: str
    extensions: tuple[str, ...]  # the first is the usual one
    media_type: str
    codec: tuple[str, str] | None = None  # libsndfile's format and subtype, if it does the encoding
    header: bool = False  # a WAV header
    ulaw: bool = False
    sample_rates: tuple[int, ...] = ()  # all that it can hold; empty for any

    def usual_rate(self, sample_rate: int) -> int:
        """Return the rate at which to store audio made at `sample_rate`, when none was asked for."""
        if self.ulaw:
            return TELEPHONE_RATE
        if not self.sample_rates:
            return sample_rate
        return next((rate for rate in self.sample_rates if rate >= sample_rate), self.sample_rates[-1])

    def check_rate(self, sample_rate: int) -> None:
        if self.sample_rates and sample_rate not in self.sample_rates:
            rates = ", ".join(map(str, self.sample_rates))
            raise RomvoxError(f"{self.name} cannot hold a sample rate of {sample_rate} Hz, only {rates}")
        if self.name == "flac" and sample_rate > FLAC_EXACT_RATES and sample_rate % 10:
            raise RomvoxError(f"above {FLAC_EXACT_RATES} Hz, flac holds only sample rates that end in 0")


_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_OPUS_RATES = (8000, 12000, 16000, 24000, 48000)
FORMATS = {
    entry.name: entry
    for entry in (
        AudioFormat("wav", (".wav",), "audio/wav", header=True),
        AudioFormat("flac", (".flac",), "audio/flac", ("FLAC", "PCM_16")),
        AudioFormat("ogg", (".ogg", ".oga"), "audio/ogg", ("OGG", "VORBIS")),
        AudioFormat("opus", (".opus",), "audio/ogg", ("OGG", "OPUS"), sample_rates=_OPUS_RATES),
        AudioFormat("mp3", (".mp3",), "audio/mpeg", ("MP3", "MPEG_LAYER_III"), sample_rates=_MP3_RATES),
        AudioFormat("raw", (".raw", ".pcm"), "audio/pcm"),
        AudioFormat("wav-ulaw", (".wav",), "audio/wav", header=True, ulaw=True),
        AudioFormat("ulaw", (".ulaw", ".ul"), "audio/basic", ulaw=True),
    )
}
AUDIO_EXTENSIONS = tuple(
    dict.fromkeys(extension for entry in FORMATS.values() for extension in entry.extensions)
)


def choose_format(path: str | os.PathLike[str], name: str | None = None) -> AudioFormat:
    """Return the format called `name`, or else the one that `path` ends in. No extension means WAV."""
    if name is not None:
        if name not in FORMATS:
            raise RomvoxError(f"there is no audio format called {name!r}; choose from {', '.join(FORMATS)}")
        return FORMATS[name]
    extension = os.path.splitext(path)[1].lower() or ".wav"  # noqa: PTH122
    for candidate in FORMATS.values():
        if extension in candidate.extensions:
            return candidate
    known = ", ".join(dict.fromkeys(entry.extensions[0] for entry in FORMATS.values()))
    raise RomvoxError(f"{path}: cannot write {extension} audio; use one of {known}")
