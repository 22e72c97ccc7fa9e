"""Print the tables of docs/method.md: closures, every engine beside Praat and WORLD, and misplaced marks.

It needs the `peers` extra, the judge and recordings in ../shared, and Debian's festvox-ru.
"""

import argparse
import functools
import importlib
import sys
from pathlib import Path

import numpy as np

from romvox.diphone.techniques import TECHNIQUES, load_technique
from romvox.dsp.filters import without_rumble
from romvox.io.audio.read import read_audio
from romvox_builder.analysis.closures import Cycles, find_closures
from romvox_builder.analysis.decomposition import HARD_CUT, decompose
from romvox_builder.shift import plan_shift, shift

SHARED = Path(__file__).resolve().parents[2] / "shared"
RECORDINGS = SHARED / "data" / "recordings"
RUSSIAN = Path("/usr/share/festival/voices/russian")
RATE = 16_000
LONGEST_PERIOD_S = 0.02
# Random error and constant offset of the marks, in periods.
FRAMING_ERRORS = ((0, 0), (0.03, 0), (0.1, 0), (0, -0.25), (0, 0.25))


def held_out():
    """Return twelve recordings of each set that no pitch-shifting setting was chosen on."""
    arctic = {name: sorted(RECORDINGS.glob(f"arctic/{name}*.flac")) for name in ("jmk", "ksp", "slt")}
    sets = {
        "rss": sorted(RECORDINGS.glob("rss/audio/*"))[6:18],
        "arctic": arctic["jmk"][4:9] + arctic["ksp"][4:9] + arctic["slt"][:2],
        "festvox-ru": sorted(RUSSIAN.glob("*/wav/*.wav"))[20:32],
    }
    for name in [name for name, paths in sets.items() if not paths]:
        print(f"skipping {name}: its recordings are absent", file=sys.stderr)
        del sets[name]
    return sets


def load_judge():
    sys.path.insert(0, str(SHARED / "judge"))
    judge = importlib.import_module("pitch_shift")
    # The judge tracks each input's pitch again for every row, which would take most of the time.
    harvest = judge.pyworld.harvest
    tracked = functools.cache(
        lambda data, rate, **options: harvest(np.frombuffer(data).copy(), rate, **options)
    )
    judge.pyworld.harvest = lambda samples, rate, **options: tracked(samples.tobytes(), rate, **options)
    return judge


def shifter(jitter=0.0, offset=0.0, **options):
    def run(samples, factor):
        cycles = None
        if jitter or offset:
            found = find_closures(samples, RATE)
            errors = np.random.default_rng(0).normal(0, jitter, len(found.closures))
            moves = (offset + np.clip(errors, -0.3, 0.3)) * np.minimum(*found.gaps())
            cycles = Cycles(np.sort(found.closures + moves), found.stretches)
        return shift(samples, RATE, pitch=factor, cycles=cycles, **options).astype(np.float64)

    return run


def plain_blends(samples, factor):
    parts = decompose(without_rumble(samples, RATE), RATE)
    return load_technique("romvox", parts)(plan_shift(parts, factor)).astype(np.float64)


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def both_factors(judge, method, recordings):
    low, high = (judge.score(method, recordings, factor) for factor in judge.FACTORS)
    digits = {"round trip": 2, "envelope": 2, "on pitch": 1, "harmonics": 2}
    return {name: f"{low[name]:.{n}f} / {high[name]:.{n}f}" for name, n in digits.items()}


def engines():
    judge = load_judge()
    methods = {"Praat": judge.praat, "WORLD": judge.world}
    methods |= {f"`{name}`": shifter(engine=name) for name in TECHNIQUES}
    methods |= {"`romvox`, hard cut": shifter(settings=HARD_CUT), "`romvox`, plain blends": plain_blends}
    for name, paths in held_out().items():
        recordings = [judge.load(path) for path in paths]
        header(name, "round trip", "envelope", "on pitch", "harmonics")
        for label, method in methods.items():
            row(label, *both_factors(judge, method, recordings).values())


def framing():
    judge = load_judge()
    recordings = [judge.load(path) for paths in held_out().values() for path in paths[::4]]
    methods = {"`romvox`": {}, "hard cut": {"settings": HARD_CUT}, "`td-psola`": {"engine": "td-psola"}}
    header("jitter", "offset", *(f"{name} {measure}" for measure in ("PESQ", "dB") for name in methods))
    for jitter, offset in FRAMING_ERRORS:
        scores = [
            both_factors(judge, shifter(jitter, offset, **options), recordings)
            for options in methods.values()
        ]
        row(
            f"{jitter:g}",
            f"{offset:g}",
            *(s[measure] for measure in ("round trip", "envelope") for s in scores),
        )


def closure_counts(path, polarity):
    """Count reference cycles, those with one, no and several closures, and closures in no cycle."""
    samples, rate = read_audio(path)
    found = find_closures(polarity * samples, rate).closures / rate
    marks = np.loadtxt(path.with_suffix(".gci"))
    before, after = np.diff(marks, prepend=-np.inf), np.diff(marks, append=np.inf)
    # A cycle reaches halfway to its neighbours. At the end of a stretch, it mirrors its other half.
    early = np.minimum(np.where(before > LONGEST_PERIOD_S, after, before), LONGEST_PERIOD_S) / 2
    late = np.minimum(np.where(after > LONGEST_PERIOD_S, before, after), LONGEST_PERIOD_S) / 2
    held = np.searchsorted(found, marks + late) - np.searchsorted(found, marks - early)
    return len(held), sum(held == 1), sum(held == 0), sum(held > 1), len(found) - held.sum()


def closures():
    header("speaker", "cycles", "one closure", "missed", "false alarm", "closures outside any cycle")
    for label, prefix, polarity in [(s, s, 1) for s in ("jmk", "ksp", "slt")] + [
        ("all", "", 1),
        ("all, inverted", "", -1),
    ]:
        paths = RECORDINGS.glob(f"arctic/{prefix}*.flac")
        total, *counts = np.sum([closure_counts(path, polarity) for path in paths], axis=0)
        row(label, str(total), *(f"{count / total:.1%}" for count in counts))


def main():
    tables = {"closures": closures, "engines": engines, "framing": framing}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=[*tables, "recordings"], help="recordings lists the files used")
    args = parser.parse_args()
    if not RECORDINGS.is_dir():
        print(f"skipped: {RECORDINGS} is absent")
    elif args.table == "recordings":
        for paths in held_out().values():
            print(*paths)
    else:
        tables[args.table]()


if __name__ == "__main__":
    main()
