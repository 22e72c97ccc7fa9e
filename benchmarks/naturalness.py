"""Build a voice from each corpus with no flags, and score its naturalness beside that of the recordings.

    python benchmarks/naturalness.py SENTENCES.txt CORPUS... [--clarity] [--parts]

SENTENCES has lines of `id|text`. A voice file may stand in for a corpus. The judges are the scripts of
the reference data; `--python` names an interpreter that has their packages, if this one does not.
"""

import argparse
import contextlib
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import soundfile

import romvox
from romvox.diphone import following
from romvox.diphone.performer import OWN
from romvox.diphone.selection import CostWeights
from romvox.io.audio.read import read_audio
from romvox_builder import BuildSettings, build_voice
from romvox_builder.corpus.read import read_corpus
from romvox_inventory import Voice

RECORDINGS = 60  # that are scored
SENTENCE_S = 2.0, 10.0  # recordings of a sentence's length are preferred, since the judges mark words down


def recordings(corpus: Path, folder: Path) -> None:
    found = [recording.audio for recording in read_corpus(corpus).recordings]
    random.Random(0).shuffle(found)
    chosen, others = [], []
    for path in found:
        with contextlib.suppress(romvox.RomvoxError):
            samples, rate = read_audio(path)
            fits = SENTENCE_S[0] <= len(samples) / rate <= SENTENCE_S[1]
            (chosen if fits else others).append((samples, rate))
        if len(chosen) == RECORDINGS:
            break
    for number, (samples, rate) in enumerate(chosen or others[:RECORDINGS]):
        soundfile.write(folder / f"{number}.wav", samples, rate)


def speak(voice: Voice, rows: list[list[str]], folder: Path, keep_units: bool = True) -> None:
    synthesizer = romvox.Synthesizer(voice)
    for name, text in rows:
        said = synthesizer.utterances(text)
        chunks = synthesizer.render(said if keep_units else (replace(each, rendition=None) for each in said))
        soundfile.write(
            folder / f"{name}.wav", np.concatenate([c.samples for c in chunks]), voice.sample_rate
        )


def without_parts(voice: Voice, source: Path) -> Iterator[tuple[str, Voice, dict[str, Any], bool]]:
    """Yield a name, a voice, the constants of `following` to change, and whether to keep the units."""
    weights = CostWeights(*voice.learned["weights"].tolist())

    def learning(**arrays: Any) -> Voice:
        changes = {name: np.array(values, np.float32) for name, values in arrays.items()}
        return replace(voice, learned={**voice.learned, **changes})

    yield "nothing learned: the rules' contour and durations", replace(voice, learned={}), {}, True
    yield "no effects of place", learning(place=voice.learned["place"] * [0, 0, 0, *[1] * 8]), {}, True
    yield "no predicted spectra", learning(weights=weights._replace(level=0, spectrum=0)), {}, True
    by_spectrum = weights._replace(join_pitch=0, join_slope=0, join_level=0)
    yield "joins weighed by spectrum alone", learning(weights=by_spectrum), {}, True
    yield "weights not fitted", learning(weights=OWN), {}, True
    yield "cuts neither moved nor lined up", voice, {"MOVE_CYCLES": 0, "LAG_SHARE": 0.0}, True
    yield "no blend at joins", voice, {"JOIN_BLEND_S": 1e-9}, True
    yield "the same contour and durations, imposed", voice, {}, False
    if source.is_dir():
        yield (
            "no cleaning",
            build_voice(source, BuildSettings(denoise=False), report=lambda _: None),
            {},
            True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--clarity", action="store_true", help="also count a recogniser's errors")
    parser.add_argument("--parts", action="store_true", help="also score it without each part of the method")
    parser.add_argument("--judges", type=Path, default=Path(__file__).parents[2] / "shared/judge")
    parser.add_argument("--python", default=sys.executable)
    args = parser.parse_args()
    rows = [line.split("|", 1) for line in args.sentences.read_text("utf-8").splitlines() if line]

    @contextlib.contextmanager
    def judged(label: str, language: str = "") -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
            commands = [[args.judges / "naturalness.py", folder]]
            if language:
                commands.append(
                    [args.judges / "intelligibility.py", args.sentences, folder, "--lang", language]
                )
            outputs = [subprocess.check_output([args.python, *each], text=True) for each in commands]
        print(f"  {label}:", "; ".join(output.rpartition(": ")[2].strip() for output in outputs), flush=True)

    for source in args.corpora:
        print(source.name, flush=True)
        if source.is_dir():
            with judged("the recordings") as folder:
                recordings(source, folder)
        voice = build_voice(source, report=lambda _: None) if source.is_dir() else romvox.load_voice(source)
        with judged("the voice", voice.language * args.clarity) as folder:
            speak(voice, rows, folder)
        for label, changed, constants, keep_units in without_parts(voice, source) if args.parts else ():
            with judged(label) as folder, mock.patch.dict(vars(following), constants):
                speak(changed, rows, folder, keep_units)


if __name__ == "__main__":
    main()
