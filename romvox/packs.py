"""Find languages. A language pack is one folder with a `language.toml` and tables: see docs/languages.md.

A pack is read in layers: `languages/common`, then the bundled folder of its code if there is one, then
the user's folders of that code. Only a bundled folder may hold code.
"""

import importlib
import json
import os
import re
import tomllib
import unicodedata
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from romvox.errors import RomvoxError, os_error
from romvox.folders import config_folder

BUNDLED_FOLDER = Path(__file__).with_name("languages")
COMMON_FOLDER = BUNDLED_FOLDER / "common"
PATH_VARIABLE = "ROMVOX_LANGUAGES"  # more folders of language folders, set apart as in PATH
MANIFEST, MANIFEST_FORMAT = "language.toml", 1
MAX_MANIFEST_BYTES = 1 << 20
_CODE = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,34}")

Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Pack:
    """The folders of one language. Equal packs have the same folders, so one can be a cache's key."""

    code: str
    folders: tuple[Path, ...]  # the layers, of which later ones have the last word
    settings: dict[str, tuple[Any, Path]] = field(compare=False, repr=False)  # each value and its manifest

    @property
    def name(self) -> str:
        """The language's name in English, for messages."""
        return self.setting("name", self.code)

    def setting(self, key: str, default: Value) -> Value:
        """Return the manifest's value for `key`, such as "legacy.letters". It must be of `default`'s type."""
        value, manifest = self.settings.get(key, (default, None))
        if type(value) is not type(default):
            raise RomvoxError(f"{manifest}: {key} must be like {json.dumps(default)}, not {value!r:.40}")
        return value

    def layers(self, table: str) -> list[Path]:
        """Return each layer's file of the name `table`, such as "formant/targets.txt", the lowest first."""
        return [path for folder in self.folders if (path := folder / table).is_file()]

    def table(self, table: str) -> Path | None:
        """Return the top layer's file, for a table that replaces those under it. None if there is none."""
        return next(reversed(self.layers(table)), None)

    def module(self, name: str) -> ModuleType | None:
        """Import the module `name` of a bundled language. None if it has none: a user's code never runs."""
        if not _is_bundled(self.code) or not (BUNDLED_FOLDER / self.code / f"{name}.py").is_file():
            return None
        return importlib.import_module(f"romvox.languages.{self.code}.{name}")


def language_codes() -> tuple[str, ...]:
    """Return the code of every language that is installed: the default, then the rest in order."""
    found = {code for root in (BUNDLED_FOLDER, *user_roots()) for code in _codes_in(root)}
    return default_language(), *sorted(found - {default_language()})


@cache
def default_language() -> str:
    """Return the code of the bundled language whose manifest says `default = true`."""
    bundled = _codes_in(BUNDLED_FOLDER)
    return next(code for code in bundled if "default" in _read_manifest(BUNDLED_FOLDER / code / MANIFEST))


def has_pack(code: str) -> bool:
    """Tell whether a language is installed. A voice may be in one that is not."""
    return _is_bundled(code) or any((folder / MANIFEST).is_file() for folder in _user_folders(code))


def load_pack(code: str | None = None) -> Pack:
    """Return the pack of a language code, or of the default language. Refuse one that is not installed."""
    code = default_language() if code is None else code
    if not has_pack(code):
        if lacking := _user_folders(code):
            raise RomvoxError(f"{lacking[0]}: a language's folder needs a {MANIFEST}")
        raise RomvoxError(f"unknown language {code!r}: choose from {', '.join(language_codes())}")
    return pack_or_common(code)


def pack_or_common(code: str) -> Pack:
    """Return a language's pack. One that is not installed gets the common tables and no settings."""
    return _pack(code, (COMMON_FOLDER, *[BUNDLED_FOLDER / code] * _is_bundled(code), *_user_folders(code)))


def user_roots() -> list[Path]:
    """Return the folders that hold the user's language folders, the one that wins last."""
    named = [Path(name).absolute() for name in os.environ.get(PATH_VARIABLE, "").split(os.pathsep) if name]
    return [config_folder() / "languages", *reversed(named)]


def _user_folders(code: str) -> list[Path]:
    # A code may come from a request or a voice file, so it must not lead out of these folders.
    folders = [root / code for root in user_roots()] if _CODE.fullmatch(code) else []
    return [folder for folder in folders if os.path.isdir(folder)]  # noqa: PTH112 (never raises)


def _codes_in(root: Path) -> list[str]:
    codes = (manifest.parent.name for manifest in root.glob(f"*/{MANIFEST}"))
    return sorted(filter(_CODE.fullmatch, codes))


@lru_cache(maxsize=256)
def _is_bundled(code: str) -> bool:
    return code in _codes_in(BUNDLED_FOLDER)


@lru_cache(maxsize=64)
def _pack(code: str, folders: tuple[Path, ...]) -> Pack:
    manifests = [folder / MANIFEST for folder in folders if (folder / MANIFEST).is_file()]
    settings = {key: (value, path) for path in manifests for key, value in _read_manifest(path).items()}
    return Pack(code, folders, settings)


@lru_cache(maxsize=64)
def _read_manifest(path: Path) -> dict[str, Any]:
    """Return a manifest's values. Those of a `[section]` are keyed "section.name"."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_MANIFEST_BYTES + 1)
        if len(data) > MAX_MANIFEST_BYTES:
            raise RomvoxError(f"{path}: over the limit of {MAX_MANIFEST_BYTES:,} bytes")
        document = tomllib.loads(unicodedata.normalize("NFC", data.decode(json.detect_encoding(data))))
    except OSError as error:
        raise os_error(path, "read", error) from error
    except UnicodeError as error:  # the manifest is what names the language's code pages
        raise RomvoxError(f"{path}: not Unicode text: save it as UTF-8") from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise RomvoxError(f"{path}: not valid TOML: {error}") from error
    if document.pop("format", MANIFEST_FORMAT) != MANIFEST_FORMAT:
        raise RomvoxError(f"{path}: this ROMVOX reads language folders of format {MANIFEST_FORMAT}: upgrade")
    values: dict[str, Any] = {}
    for key, value in document.items():
        values |= (
            {f"{key}.{name}": item for name, item in value.items()} if type(value) is dict else {key: value}
        )
    return values
