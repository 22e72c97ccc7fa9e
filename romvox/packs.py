"""Find languages. A language pack is one folder with a `language.toml` and tables: see docs/languages.md.

A pack is read in layers: `languages/common`, then the bundled folder of its code if there is one, then
the user's folders of that code. Only a bundled folder may hold code. A voice may carry a front end that
was learned from a dictionary, whose tables lie under all of those.
"""

import codecs
import importlib
import os
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from romvox.errors import RomvoxError, os_error
from romvox.folders import config_folder
from romvox.front_end import FrontEnd

if TYPE_CHECKING:
    from romvox_inventory import Voice

BUNDLED_FOLDER = Path(__file__).with_name("languages")
COMMON_FOLDER = BUNDLED_FOLDER / "common"
PATH_VARIABLE = "ROMVOX_LANGUAGES"  # more folders of language folders, set apart as in PATH
MANIFEST, MANIFEST_FORMAT = "language.toml", 1
MAX_MANIFEST_BYTES = 1 << 16
# Every key that a manifest may hold, with a value of its type for messages to show.
KEYS: dict[str, object] = {
    "format": MANIFEST_FORMAT,
    "name": "Esperanto",
    "default": True,
    "sample": "Saluton, mondo!",
    "letters": "abc",
    "vowels": "aeiou",
    "phones": "ŋ ə",
    "stress": "last",
    "clusters": "p t k + l r, s + p t k",
    "variants": "ş=ș",
    "variants_in_words": "º=ș",
    "legacy.code_pages": "cp1250 iso8859-2",
    "legacy.letters": "ăâî",
}
_LONGEST_CODE = 35  # characters, as for a language tag
_NO_SYNTAX = str.maketrans("=\"'", "   ")

Value = TypeVar("Value")


class Pack(NamedTuple):
    """The folders of one language. Equal packs have the same folders, so one can be a cache's key."""

    code: str
    folders: tuple[Path, ...]  # the layers, of which later ones have the last word
    carried: FrontEnd | None = None  # by a voice

    @property
    def name(self) -> str:
        """The language's name in English, for messages."""
        return self.setting("name", self.code)

    def setting(self, key: str, default: Value) -> Value:
        """Return the value of one of `KEYS` in the top manifest that has it, or else `default`."""
        manifest = _manifest_by_key(self).get(key)
        if manifest is None and self.carried:
            return self.carried.about.settings.get(key, default)  # type: ignore[return-value]
        return manifest.values[key] if manifest else default  # type: ignore[no-any-return]

    @property
    def reads_text(self) -> bool:
        """Whether there is a front end. A voice's language may be neither installed nor carried."""
        return self.carried is not None or has_pack(self.code)

    def error(self, key: str, cause: str) -> RomvoxError:
        """Return the error to raise about the value that a manifest gives to `key`."""
        if self.carried and key not in _manifest_by_key(self):
            return self.carried.damaged(cause)
        return _manifest_by_key(self)[key].error(key, cause)

    def layers(self, table: str) -> list[Path]:
        """Return each layer's file of the name `table`, such as "formant/targets.txt", the lowest first."""
        return [path for folder in self.folders if (path := folder / table).is_file()]

    def table(self, table: str) -> Path | None:
        """Return the top layer's file, for a table that replaces those under it. None if there is none."""
        return next(reversed(self.layers(table)), None)

    def module(self, name: str) -> ModuleType | None:
        """Import the module `name` of a bundled language. None if it has none: a user's code never runs."""
        if self.code not in _bundled_codes() or not (BUNDLED_FOLDER / self.code / f"{name}.py").is_file():
            return None
        return importlib.import_module(f"romvox.languages.{self.code}.{name}")


def language_codes() -> tuple[str, ...]:
    """Return the code of every language that is installed: the default, then the rest in order."""
    found = {code for root in (BUNDLED_FOLDER, *user_roots()) for code in _codes_in(root)}
    return default_language(), *sorted(found - {default_language()})


@cache
def default_language() -> str:
    """Return the code of the bundled language whose manifest says `default = true`."""
    # Every start asks, and a search is many times quicker than parsing each manifest.
    manifests = {code: BUNDLED_FOLDER / code / MANIFEST for code in _bundled_codes()}
    return next(code for code, path in manifests.items() if b"\ndefault = true" in path.read_bytes())


def has_pack(code: str) -> bool:
    """Tell whether a language is installed. A voice may be in one that is not."""
    return code in _bundled_codes() or any((folder / MANIFEST).is_file() for folder in _user_folders(code))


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
    bundled = [BUNDLED_FOLDER / code] if code in _bundled_codes() else []
    return Pack(code, (COMMON_FOLDER, *bundled, *_user_folders(code)))


def voice_pack(voice: "Voice") -> Pack:
    """Return the pack of a voice's language, with the front end that the voice may carry."""
    carried = FrontEnd(voice.front_end, voice.name) if voice.front_end else None
    return pack_or_common(voice.language)._replace(carried=carried)


def is_bundled(table: Path) -> bool:
    """Tell whether a table ships with ROMVOX. The tests check those, so that a start need not."""
    return table.parent.parent == BUNDLED_FOLDER


def user_roots() -> list[Path]:
    """Return the folders that hold the user's language folders, the one that wins last."""
    named = [Path(name).absolute() for name in os.environ.get(PATH_VARIABLE, "").split(os.pathsep) if name]
    return [config_folder() / "languages", *reversed(named)]


def _user_folders(code: str) -> list[Path]:
    # A code may come from a request or a voice file, so it must not lead out of these folders.
    folders = [root / code for root in user_roots()] if is_code(code) else []
    return [folder for folder in folders if os.path.isdir(folder)]  # noqa: PTH112 (never raises)


def is_code(code: str) -> bool:
    """Tell whether a text can be a language's code, and so a folder's name."""
    plain = code.replace("-", "").replace("_", "")
    return len(code) <= _LONGEST_CODE and code[:1].isalpha() and plain.isascii() and plain.isalnum()


def _codes_in(root: Path) -> list[str]:
    try:
        names = os.listdir(root)  # noqa: PTH208 (several times quicker)
    except OSError:
        return []
    return sorted(name for name in names if is_code(name) and os.path.isfile(root / name / MANIFEST))  # noqa: PTH113


@cache
def _bundled_codes() -> list[str]:
    return _codes_in(BUNDLED_FOLDER)


class _Manifest(NamedTuple):
    path: Path
    text: str
    values: dict[str, Any]  # those of a `[section]` are keyed "section.name"

    def error(self, key: str, cause: str) -> RomvoxError:
        """Name the line of `key`, which has to be searched for, since `tomllib` keeps no positions."""
        section, _, name = key.rpartition(".")
        start = max(self.text.find(f"[{section}]"), 0) if section else 0
        pattern = rf"(?m)^[^#=\n]*?(?<!\w){re.escape(name)}[\"']?[ \t]*[=\]]"
        found = re.compile(pattern).search(self.text, start)
        line = self.text.count("\n", 0, found.start() if found else start) + 1
        return RomvoxError(f"{self.path}:{line}: {cause}")


@lru_cache(maxsize=64)
def _manifest_by_key(pack: Pack) -> dict[str, _Manifest]:
    return {
        key: manifest for manifest in map(_read_manifest, pack.layers(MANIFEST)) for key in manifest.values
    }


def _read_manifest(path: Path) -> _Manifest:
    manifest = _Manifest(path, _manifest_text(path), {})
    document = (is_bundled(path) and _parse_plain_toml(manifest.text)) or _parse_toml(manifest.text, path)
    for key, value in document.items():
        is_section = isinstance(value, dict) and key not in KEYS
        manifest.values.update(
            {f"{key}.{name}": value[name] for name in value} if is_section else {key: value}
        )
    if manifest.values.get("format", MANIFEST_FORMAT) != MANIFEST_FORMAT:
        raise manifest.error("format", f"this ROMVOX reads language folders of format = {MANIFEST_FORMAT}")
    for key, value in manifest.values.items():
        if key not in KEYS:
            raise manifest.error(key, f"unknown key {key[:40]!r}: choose from {', '.join(KEYS)}")
        if type(value) is not type(example := KEYS[key]):
            written = f'"{example}"' if isinstance(example, str) else str(example).lower()
            raise manifest.error(key, f"{key} must be like {written}, not {value!r:.40}")
    for page in () if is_bundled(path) else manifest.values.get("legacy.code_pages", "").split():
        try:
            "".encode(page)
        except (LookupError, ValueError):
            raise manifest.error("legacy.code_pages", f"unknown code page {page[:40]!r}") from None
    if manifest.values.get("default") and path.parent.name != default_language():
        raise manifest.error("default", "only a bundled language can be the default: remove this line")
    return manifest


def _parse_toml(text: str, path: Path) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
        cause, line = found.groups() if found else (error, text.rstrip().count("\n") + 1)
        raise RomvoxError(f"{path}:{line}: not valid TOML: {cause}") from error


def _parse_plain_toml(text: str) -> dict[str, Any] | None:
    """Read a bundled manifest, or return None if it is more than sections of one-line values.

    Importing `tomllib` would add 2 ms to every start. A test holds the two to the same result.
    """
    document: dict[str, Any] = {}
    section = document
    for line in text.split("\n"):
        key, _, value = line.partition(" = ")
        if line.startswith("["):
            section = document[line.strip("[]")] = {}
        elif not line or line.startswith("#"):
            continue
        elif value.startswith('"') and value.count('"') == 2 and "\\" not in value:
            section[key] = value.split('"')[1]
        elif (word := value.partition(" ")[0]) == "true" or word.isdigit():
            section[key] = word == "true" or int(word)
        else:
            return None
    return document


def _manifest_text(path: Path) -> str:
    """Decode a manifest. `romvox.io.textfile` cannot, because it asks the manifest for code pages."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_MANIFEST_BYTES + 1)
    except OSError as error:
        raise os_error(path, "read", error) from error
    if len(data) > MAX_MANIFEST_BYTES:
        raise RomvoxError(f"{path}: over the limit of {MAX_MANIFEST_BYTES:,} bytes")
    encodings = ["utf-8"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 0 in data[:2]:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    elif b"code_pages" in data:
        encodings += data.partition(b"code_pages")[2].decode("latin-1").translate(_NO_SYNTAX).split()[:1]
    for encoding in encodings:
        try:
            text = data.decode(encoding).removeprefix("\ufeff")
        except (ValueError, LookupError):
            continue
        return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
    raise RomvoxError(f"{path}: not Unicode text: save it as UTF-8")
