"""Find and open voices, by name or by path.

A voice is of one of two kinds: recordings (`.h5`, from `romvox build`), or a mapping from articulatory
features to formants (`.json`, from `romvox features fit`). One name may have a file of each kind.
"""

from __future__ import annotations

import functools
import os
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, overload

import romvox_inventory
from romvox.errors import Report, RomvoxError
from romvox.folders import voices_folder

if TYPE_CHECKING:
    from romvox.formant.features.mapping import FeatureMapping
    from romvox_inventory import Voice

VoiceKind: TypeAlias = Literal["recordings", "mapping"]
VoiceName: TypeAlias = str | os.PathLike[str] | None  # an installed voice, a file, or the default voice
VoiceChoice: TypeAlias = "Voice | FeatureMapping | VoiceName"

DEFAULT_VOICE = "tabbytha"
BUNDLED_FOLDER = Path(romvox_inventory.__file__).parent / "voices"
# A name that has both kinds means the first, unless an engine asks for the other.
EXTENSIONS: dict[VoiceKind, str] = {"recordings": ".h5", "mapping": ".json"}
SOURCES: dict[VoiceKind, str] = {
    "recordings": "recordings from `romvox build`",
    "mapping": "a mapping from `romvox features fit`",
}


class InstalledVoice(NamedTuple):
    """What lists of voices show about one name."""

    name: str
    kinds: tuple[VoiceKind, ...]  # the rest describes the first
    language: str
    sample_rate: int
    f0_hz: float
    credit: str
    licence: str
    path: Path
    carries_language: bool = False


def installed_voices(kind: VoiceKind | None = None) -> dict[str, Path]:
    """Return each installed voice's file by its name: of one `kind`, or of any.

    The bundled voices come first. A user's voice hides a bundled one of its name and kind.
    """
    found: dict[str, Path] = {}
    for extension in [EXTENSIONS[kind]] if kind else EXTENSIONS.values():
        paths = [
            path
            for folder in (BUNDLED_FOLDER, voices_folder())
            for path in sorted(folder.glob(f"*{extension}"))
        ]
        found |= {path.stem: path for path in paths if path.stem not in found}
    return found


def voice_kind(voice: VoiceChoice) -> VoiceKind:
    """Return the kind of a loaded voice, an installed name or a path. No file is opened."""
    if voice is None:
        return "recordings"
    if not isinstance(voice, str | os.PathLike):
        return "recordings" if isinstance(voice, romvox_inventory.Voice) else "mapping"
    path = installed_voices().get(voice, voice) if isinstance(voice, str) else voice
    return "mapping" if os.fspath(path).lower().endswith(EXTENSIONS["mapping"]) else "recordings"


def find_voice(voice: VoiceName = None, kind: VoiceKind | None = None) -> Path:
    """Return the file of an installed voice's name, of a path, or of the default voice.

    With a `kind`, a voice that is plainly of the other kind is refused.
    """
    installed = installed_voices(kind)
    wanted = DEFAULT_VOICE if voice is None else voice
    if isinstance(wanted, str) and wanted in installed:
        return installed[wanted]
    path, listed = Path(wanted), ", ".join(installed) or "none"
    is_name = isinstance(wanted, str) and path.name == wanted and not path.suffix and not path.is_file()
    if kind is not None:
        other_extension = path.suffix.lower() in set(EXTENSIONS.values()) - {EXTENSIONS[kind]}
        if other_extension or (is_name and wanted in installed_voices()):
            raise RomvoxError(f"{wanted}: this needs {SOURCES[kind]}; installed: {listed}")
    if is_name:
        raise RomvoxError(f"no voice is named {wanted!r}; installed: {listed}")
    return path


@overload
def load_voice(voice: VoiceName = None, *, kind: Literal["recordings"]) -> Voice: ...
@overload
def load_voice(voice: VoiceName = None, *, kind: Literal["mapping"]) -> FeatureMapping: ...
@overload
def load_voice(voice: VoiceName = None, *, kind: VoiceKind | None = None) -> Voice | FeatureMapping: ...
def load_voice(voice: VoiceName = None, *, kind: VoiceKind | None = None) -> Voice | FeatureMapping:
    """Open and check an installed voice by name, a voice file by path, or the default voice.

    `kind` is "recordings" or "mapping", for a caller that can use only one of them.
    """
    path = find_voice(voice, kind)
    if (kind or voice_kind(path)) == "recordings":
        return romvox_inventory.read_voice(path)
    from romvox.formant.features.mapping import read_mapping

    return read_mapping(path)


def describe_voices(report: Report) -> list[InstalledVoice]:
    """Describe the installed voices. One that cannot be opened is left out, and `report` is told why."""
    by_kind = {kind: installed_voices(kind) for kind in EXTENSIONS}
    described = []
    for name, path in installed_voices().items():
        voice = _describe(name, path, path.stat().st_mtime_ns if path.exists() else 0)
        if isinstance(voice, str):
            report(voice)
        else:
            described.append(voice._replace(kinds=tuple(kind for kind in by_kind if name in by_kind[kind])))
    return described


@functools.lru_cache(1024)
def _describe(name: str, path: Path, changed_ns: int) -> InstalledVoice | str:
    """Read a file once until it changes, since a server is asked often. A string says what is wrong."""
    try:
        voice = load_voice(path)
    except RomvoxError as error:
        return str(error)
    carries = isinstance(voice, romvox_inventory.Voice) and bool(voice.front_end)
    return InstalledVoice(
        name, (), voice.language, voice.sample_rate, voice.f0_hz, voice.credit, voice.licence, path, carries
    )
