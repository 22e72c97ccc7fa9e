"""What is done to every row, wherever it runs."""

import functools
import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from romvox.batch.rows import Outcome, Row
from romvox.engines import engine_kind
from romvox.errors import RomvoxError
from romvox.folders import config_folder
from romvox.io.audio.formats import FORMATS
from romvox.io.audio.write import write_blocks
from romvox.packs import user_roots
from romvox.settings import Settings
from romvox.synthesizer import Synthesizer, for_cues, for_format, pronounceable, timed_blocks
from romvox.voices import find_voice, installed_voices
from romvox_inventory.version import VERSION

Options = tuple[tuple[str, str | float], ...]
TABLE_EXTENSIONS = (".txt", ".tsv", ".rules", ".toml")


@dataclass(frozen=True, slots=True)
class Job:
    """What the command line asks for all the rows."""

    settings: Settings  # with the voice as a name or a path
    format: str = "wav"
    markup: str = "text"
    timings: str | None = None  # the extension of a file of times beside each sound
    cues: str = "words"

    @property
    def extensions(self) -> tuple[str, ...]:
        """Those of the files that each row gives, the sound's first."""
        return FORMATS[self.format].extensions[0], *([self.timings] if self.timings else [])

    def table_files(self) -> list[Path]:
        """Return the user's lexicons and tables. Every language's count, since a row may choose one."""
        own = sorted(config_folder().glob("lexicons/*.txt"))
        for language in sorted(
            folder for root in (config_folder() / "formant", *user_roots()) for folder in root.glob("*")
        ):
            own += sorted([*language.glob("*.*"), *language.glob("formant/*.*")])
        tables = [path for path in own if path.suffix in TABLE_EXTENSIONS and path.is_file()]
        return [*map(Path, self.settings.lexicons), *tables]

    def voice_files(self, options: Options, markup: str | None) -> list[Path]:
        """Return the voices that a row may use. One that cannot be found fails later, with its row."""
        files = list(installed_voices().values()) if (markup or self.markup) == "ssml" else []
        try:
            settings = self.settings.choosing(**dict(options))
            if kind := engine_kind(settings.engine_name).voice:
                assert settings.voice is None or isinstance(settings.voice, str | os.PathLike)
                files.append(find_voice(settings.voice, kind))
        except RomvoxError:
            return []
        return [path for path in files if os.path.isfile(path)]  # noqa: PTH113 (never raises)

    def keys(self, rows: Iterable[Row]) -> list[str]:
        """Return, for each row, a digest of everything that its files depend on."""
        tables = [hashlib.blake2b(path.read_bytes()).digest() for path in self.table_files()]

        @functools.cache
        def context(options: Options, markup: str | None) -> bytes:
            # Reading a voice whole would cost more than a hundred rows do.
            voices = [
                (stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, self.voice_files(options, markup))
            ]
            return hashlib.blake2b(ascii((VERSION, self, options, markup, tables, voices)).encode()).digest()

        return [
            hashlib.blake2b(
                context(row.options, row.markup) + row.text.encode(errors="surrogatepass"), digest_size=12
            ).hexdigest()
            for row in rows
        ]


class RowSpeaker:
    """Speaks the rows of one job. Making one loads the voice and checks the job's settings."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._format = FORMATS[job.format]
        self._synthesizer = Synthesizer(**job.settings.arguments())
        self._synthesizer_for = functools.lru_cache(16)(self._derive)
        self._synthesizer_for(())

    @property
    def lang(self) -> str:
        return self._synthesizer.lang

    def load_language(self) -> None:
        """Load the front end now, so that a fault in a lexicon is reported once and not for every row."""
        self._synthesizer.speak("")

    def _derive(self, options: Options) -> Synthesizer:
        settings = self.job.settings.choosing(**dict(options))
        return for_format(self._synthesizer.replace(**settings.arguments()), self._format)

    def speak(self, row: Row, paths: list[str]) -> Outcome:
        """Write a row's files to `paths`, one for each of the job's extensions."""
        warnings: list[str] = []
        try:
            synthesizer = self._synthesizer_for(row.options)
            markup = row.markup or self.job.markup
            written = for_cues(self.job.cues, markup, self.job.timings)
            planned = pronounceable(synthesizer, row.text, markup, "text", warnings.append, written)
            blocks = timed_blocks(
                synthesizer.render(planned), paths[1] if self.job.timings else None, written
            )
            with open(paths[0], "w+b") as stream:  # noqa: PTH123 (pathlib's cost shows in a short row)
                frames = write_blocks(stream, blocks, synthesizer.sample_rate, self._format)
        except Exception as error:  # whatever goes wrong in one row, the others are still wanted
            return failure(error)
        return Outcome(round(frames / synthesizer.sample_rate, 4), tuple(warnings))


def failure(error: Exception) -> Outcome:
    if isinstance(error, RomvoxError):
        return Outcome(error=str(error).removeprefix("text: "))
    if isinstance(error, OSError):
        return Outcome(error=f"cannot write: {error.strerror or error}")
    return Outcome(error=f"internal error: {error!r}")
