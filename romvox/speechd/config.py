"""The module's configuration file, and putting the module where Speech Dispatcher looks for it."""

import os
import shlex
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from romvox.engines import engines_for
from romvox.errors import RomvoxError, check_choice, check_range
from romvox.folders import xdg_folder
from romvox.io import textfile
from romvox.packs import default_language, has_pack, language_codes
from romvox.prosody.planner import INTONATIONS
from romvox.settings import RANGES
from romvox.voices import describe_voices
from romvox_inventory.atomic import write_text

TEMPLATE = Path(__file__).with_name("romvox.conf")
CONFIG_VERSION = "1"


@dataclass(slots=True)
class Config:
    """What `romvox.conf` sets."""

    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    language: str = field(default_factory=default_language)
    engine: str = ""
    intonation: str = ""
    voices: dict[str, str] = field(default_factory=dict)  # by language
    lexicons: list[Path] = field(default_factory=list)
    pauses_s: dict[str, Any] = field(default_factory=dict)  # by their names as arguments of `Synthesizer`

    def factor(self, name: str, level: float) -> float:
        """Map a rate or pitch of -100 to 100 so that equal steps sound equally large."""
        low, high = self.ranges[name]
        return (high if level > 0 else low) ** (min(abs(level), 100) / 100)


def read_config(path: str | None) -> Config:
    """Return the defaults with the file laid over them. Speech Dispatcher names one even if there is none."""
    config = Config()
    for source in (TEMPLATE, *([Path(path)] if path and Path(path).exists() else [])):
        for number, line in enumerate(textfile.read_lines(source), 1):
            try:
                _apply(config, shlex.split(line, comments=True))
            except ValueError as error:
                raise RomvoxError(f"{source}:{number}: {error}") from error
    return config


def _apply(config: Config, words: list[str]) -> None:
    match [*(name.lower() for name in words[:1]), *words[1:]]:
        case []:
            pass
        case ["configversion", version]:
            check_choice("ConfigVersion", version, [CONFIG_VERSION])
        case [("raterange" | "pitchrange") as option, low, high]:
            name = option.removesuffix("range")
            ends = float(low.replace(",", ".")), float(high.replace(",", "."))
            check_range(f"the lowest {name}", ends[0], RANGES[name][0], 1)
            check_range(f"the highest {name}", ends[1], 1, RANGES[name][1])
            config.ranges[name] = ends
        case ["defaultlanguage", code]:
            if not has_pack(code):
                carried = [
                    voice.language for voice in describe_voices(lambda _: None) if voice.carries_language
                ]
                check_choice("DefaultLanguage", code, [*language_codes(), *carried])
            config.language = code
        case ["engine", name]:
            check_choice("Engine", name, engines_for("recordings"))
            config.engine = name
        case ["intonation", name]:
            check_choice("Intonation", name, INTONATIONS)
            config.intonation = name
        case [("sentencepause" | "paragraphpause") as option, seconds]:
            name = option.replace("pause", "_pause")
            config.pauses_s[name] = float(seconds.replace(",", "."))
            check_range(words[0], config.pauses_s[name], *RANGES[name])
        case ["voice", code, name]:
            config.voices[code] = name
        case ["lexicon", path]:
            config.lexicons.append(Path(os.path.expanduser(path)))  # noqa: PTH111 (never raises)
        case _:
            raise RomvoxError(f"{words[0][:40]} is no option, or has the wrong number of values")


def install() -> tuple[Path, Path]:
    """Write the user's launcher, and a configuration unless there is one. Returns their paths."""
    shared = xdg_folder("data")
    shared.mkdir(parents=True, exist_ok=True)  # the daemon goes by way of it
    launcher = shared.resolve().parent / "libexec" / "speech-dispatcher-modules" / "sd_romvox"
    config = xdg_folder("config") / "speech-dispatcher" / "modules" / TEMPLATE.name
    for path in (launcher, config):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_text(launcher, f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m romvox speechd module "$@"\n')
    launcher.chmod(0o755)
    if not config.exists():
        write_text(config, TEMPLATE.read_text(encoding="utf-8"))
    return launcher, config
