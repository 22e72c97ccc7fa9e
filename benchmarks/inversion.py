"""How well `romvox invert` recovers our own features from audio, and copies natural speech.

python benchmarks/inversion.py [FOLDER of recordings]
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from romvox import Synthesizer
from romvox.dsp.arrays import Doubles
from romvox.dsp.formants import usual_ceiling_hz
from romvox.errors import import_extra
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.controller import FeatureEngine
from romvox.formant.features.mapping import FeatureMapping
from romvox.formant.features.tables import FEATURES, TENSE, VOICED
from romvox.formant.klatt.frames import STEP_S
from romvox.formant.quality import PRESETS
from romvox.io.audio.read import read_audio
from romvox.packs import default_language
from romvox.voices import load_voice
from romvox_builder.fitting.formants import track_recording
from romvox_builder.fitting.inversion import invert

VOWELS_AND_GLIDES = (
    *("a", "e", "i", "o", "u", "ă", "î"),
    *(
        "Oaia aia e a ei.",
        "Eu iau o oaie.",
        "Ea ia ouă.",
        "Au o ie?",
        "Iau eu aia.",
        "Ai, ei, oi, ui, îi, ăi.",
    ),
)
RECORDINGS = Path(__file__).resolve().parents[2] / "shared/data/recordings/rss/audio"
JUMP = 0.1  # a change in the logarithm of F1 or F2 between two 5 ms frames


def recovery(engine: FeatureEngine) -> Doubles:
    """Return the correlations of HIGH, BACK and ROUND with the truth, over all voiced frames."""
    synthesizer, true, found = Synthesizer(engine="features", quality=engine.quality), [], []
    for text in VOWELS_AND_GLIDES:
        utterances = list(synthesizer.utterances(text))
        for utterance in utterances:
            tracks = engine.controller.articulator.tracks(utterance)
            inverted = invert(engine.render(utterance), SAMPLE_RATE, engine.controller.mapping).trajectories
            voiced = np.flatnonzero(tracks[VOICED, : len(inverted)] > 0.5)
            true.append(tracks[:TENSE, voiced])
            found.append(inverted.tracks[:TENSE, voiced])
    return np.diag(np.corrcoef(np.hstack(true), np.hstack(found)), TENSE)


def burg_hz(samples: Doubles, rate: int, ceiling_hz: float, count: int) -> Doubles:
    """Return Praat's F1 and F2, which owe nothing to our tracker."""
    praat = import_extra("parselmouth", "peers")
    formants = praat.Sound(samples.astype(float), rate).to_formant_burg(STEP_S, 5, ceiling_hz)
    return np.array(
        [[formants.get_value_at_time(n, frame * STEP_S) for n in (1, 2)] for frame in range(count)]
    )


def copies(paths: list[Path], mapping: FeatureMapping) -> Iterator[str]:
    pairs: dict[str, list[Doubles]] = {"our tracker": [], "raw LPC roots": [], "Praat": []}
    for path in paths:
        samples, rate = read_audio(path)
        copy = invert(samples, rate, mapping).trajectories.speak(mapping)
        heard = track_recording(samples, rate)
        ceiling_hz = usual_ceiling_hz(heard.f0_hz)
        again = track_recording(copy, SAMPLE_RATE, ceiling_hz=ceiling_hz)
        count = min(len(heard.f0_hz), len(again.f0_hz))
        voiced = np.where((heard.f0_hz[:count] > 0) & (again.f0_hz[:count] > 0), 1, np.nan)[:, None]
        measured = (
            [tracks.frequencies_hz[:count, :2] for tracks in (heard, again)],
            [tracks.roots_hz[:count, :2] for tracks in (heard, again)],
            [burg_hz(samples, rate, ceiling_hz, count), burg_hz(copy, SAMPLE_RATE, ceiling_hz, count)],
        )
        for rows, both in zip(pairs.values(), measured, strict=True):
            rows.append(np.array(both) * voiced)
    for name, rows in pairs.items():
        both = np.hstack(rows)
        f1, f2 = 100 * np.nanmedian(np.abs(both[1] / both[0] - 1), axis=0)
        before, after = (np.abs(np.diff(np.log(both), axis=1)) > JUMP).sum(axis=(1, 2))
        yield f"{name}: median error F1 {f1:.1f}%, F2 {f2:.1f}%; {before} jumps, and {after} in the copies"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=RECORDINGS)
    parser.add_argument("-n", type=int, help="use only the first N recordings")
    args = parser.parse_args()
    mapping = load_voice(kind="mapping")
    for name, quality in (("the speaker's voice", mapping.quality), ("a man's voice", PRESETS["male"])):
        correlations = zip(
            FEATURES, recovery(FeatureEngine(default_language(), mapping, quality=quality)), strict=False
        )
        print(f"{name}: " + ", ".join(f"{feature} r = {r:.3f}" for feature, r in correlations))
    if not args.folder.is_dir():
        print(f"copy synthesis is skipped: {args.folder} is absent")
        return
    paths = sorted(args.folder.iterdir())[: args.n]
    print(f"{len(paths)} recordings", *copies(paths, mapping), sep="\n")


if __name__ == "__main__":
    main()
