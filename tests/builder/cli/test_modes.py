"""Every flag, in every mode, changes what the command does, or else a message names it."""

import argparse
import dataclasses
import importlib
import json
import re
import shlex
import sys
import tempfile
from pathlib import Path

import pytest

from romvox import Synthesizer
from romvox.errors import RomvoxError
from romvox.voices import find_voice, load_voice
from romvox_inventory import write_voice
from user_tables import write_table

MODES = {
    "compare": [
        "--text=Da. --text=Nu. --pitch 1",
        "--text=Da. --text=Nu. --pitch 1 --engines klatt features",
        "-f ../legacy.txt --pitch 1",
        "../one.wav ../two.wav --pitch 1.5",
        "--rhyme --engines romvox",
        "--rhyme --engines klatt",
        "--figures",
        "--quality-figures",
        "--score ../answers.json",
    ],
    "prompts": ["", "../legacy.txt", "--carriers -n 3", "--voice tabbytha -n 30"],
    "inspect": ["", "../mapping.json"],
}
# A use of each flag, by its name in the parser's results.
FLAGS = {
    "inputs": "../three.wav",
    "files": "../lines.txt",
    "file": "-f ../lines.txt",
    "text": "--text Poate.",
    "output": "-o other.html",
    "engines": "--engines lpc lp-psola",
    "pitch": "--pitch 2",
    "voice": "--voice ../other.h5",
    "lang": "--lang el",
    "dictionary": "--dictionary ../words.tsv",
    "encoding": "--encoding cp1251",
    "limit": "-n 1",
    "players": "--players 1",
    "recogniser": "--recogniser",
    "score": "--score ../more.json",
    "rhyme": "--rhyme",
    "figures": "--figures",
    "quality_figures": "--quality-figures",
    "count": "-n 1",
    "minutes": "--minutes 0.01",
    "carriers": "--carriers",
}


def cases():
    for command, modes in MODES.items():
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"romvox_builder.cli.{command}").configure(parser)
        for mode in modes:
            yield pytest.param(command, mode, parser._actions, id=f"{command} {mode}")


def name(flag):
    return max(flag.option_strings, key=len, default=flag.metavar)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, voice = tmp_path_factory.mktemp("modes"), load_voice()
    for stem, text in {"one": "Luna.", "two": "Mama.", "three": "Oala mare."}.items():
        Synthesizer().save(text, folder / f"{stem}.wav")
    (folder / "legacy.txt").write_bytes("Vine mâine.\nPleacă azi.\n".encode("cp1250"))
    (folder / "lines.txt").write_text("Gheorghe merge la munte.\n")
    (folder / "words.tsv").write_text("vine\tu\nmâine\tu\npleacă\tt e r e\nazi\ts t e\n", encoding="utf-8")
    (folder / "mapping.json").write_bytes(find_voice(None, "mapping").read_bytes())
    for sitting in ("answers", "more"):
        answers = [{"test": "abx", "a": "lpc", "b": "romvox", "x": "a", "choice": "a"}]
        header = {"format": "romvox-listening", "format_version": 1, "report": "r", "sitting": sitting}
        (folder / f"{sitting}.json").write_text(json.dumps(header | {"answers": answers}))
    phones = tuple({"a": "o", "o": "a"}.get(phone, phone) for phone in voice.phones)
    write_voice(dataclasses.replace(voice, name="other", phones=phones), folder / "other.h5")
    return folder


@pytest.mark.parametrize(("command", "mode", "flags"), list(cases()))
def test_every_flag_acts_or_is_refused_or_warned_of(cli, folder, monkeypatch, command, mode, flags):
    monkeypatch.setitem(sys.modules, "faster_whisper", None)
    monkeypatch.setitem(sys.modules, "pesq", None)
    write_table("ro", "evaluation/rhymes.txt", "carrier: Zic\nset: par bar\nset: toc foc\n")

    def outcome(*added):
        """Return the run, and all that it made, with some flags added to the mode's."""
        monkeypatch.chdir(tempfile.mkdtemp(dir=folder))
        before = [FLAGS[flag.dest].removeprefix("--voice") for flag in added if not flag.option_strings]
        after = [FLAGS[flag.dest] for flag in added if flag.option_strings]
        run = cli(command, *shlex.split(" ".join([*before, mode, *after])))
        return run, (run.stdout, {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()})

    def stop(warning):
        raise RomvoxError(warning)

    plain, usual = outcome()
    assert plain.status == 0 and "warning" not in plain.stderr
    unused = []
    with monkeypatch.context() as patch:
        patch.setattr("romvox_builder.cli.modes.warn", stop)  # which spares the work after a warning
        for flag in flags:
            if flag.nargs == 0 and FLAGS[flag.dest] in shlex.split(mode):
                continue  # it is the mode itself
            run, made = outcome(flag)
            assert run.status != 0 or made != usual, f"{flag.dest} was ignored"
            unused += [flag] if f"{name(flag)} has no effect" in run.stderr else []
    run, made = outcome(*unused)
    assert run.status == 0 and made == usual
    assert re.findall(r"warning: (\S+) has no effect", run.stderr) == list(map(name, unused))


def test_a_flag_is_warned_of_even_with_its_usual_value(cli, tmp_path):
    run = cli("compare", "--figures", "--pitch", 2, "--players", 12, "-o", tmp_path)
    assert "--pitch has no effect with --figures" in run.stderr and "--players has no effect" in run.stderr
