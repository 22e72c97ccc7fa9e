"""Measure the builder on a corpus with phone labels, such as Debian's festvox-ru. Needs Linux.

    python benchmarks/building.py /usr/share/festival/voices/russian/msu_ru_nsh_clunits

It builds a tenth of the corpus and then all of it, on two cores with no cache. The builder gets only
the order of the phones, so that its boundaries can be scored against the labels.
"""

import argparse
import os
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile
from processes import ROMVOX, run

from romvox.io.praat import Interval, format_textgrid, read_textgrid
from romvox.phones import PAUSE
from romvox_builder.corpus.read import read_corpus
from romvox_builder.corpus.recording import Recording

TOLERANCE_S = 0.02


def descendants_mb(pid: int) -> float:
    """Return the memory of all the processes under `pid`, with shared pages counted once."""
    total = 0.0
    try:
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            usage = Path(f"/proc/{child}/smaps_rollup").read_text().split()
            total += int(usage[usage.index("Pss:") + 1]) * 1024 / 1e6 + descendants_mb(int(child))
    except (OSError, ValueError):  # it has just ended
        pass
    return total


def build(recordings: Sequence[Recording], folder: Path) -> tuple[float, float]:
    """Return the seconds that a build takes, and its peak memory over all its processes."""
    corpus = folder / "corpus"
    corpus.mkdir(parents=True)
    for recording in recordings:
        (corpus / recording.audio.name).symlink_to(recording.audio.resolve())
        evenly = [Interval(0.01 * i, 0.01 * (i + 1), label.label) for i, label in enumerate(recording.labels)]
        grid = format_textgrid({"phones": evenly}, evenly[-1].end_s)
        (corpus / f"{recording.audio.stem}.TextGrid").write_text(grid, encoding="utf-8")
    readings, done = [], threading.Event()

    def watch() -> None:
        while not done.wait(0.25):
            readings.append(descendants_mb(os.getpid()))

    threading.Thread(target=watch, daemon=True).start()
    options = "--realign", "--no-cache", "--textgrids", folder / "found"
    cost = run([*ROMVOX, "build", corpus, "-o", folder / "voice.h5", *options], cores=2)
    done.set()
    return cost.wall_s, max(cost.peak_mb, *readings)


def boundaries_s(labels: Sequence[Interval]) -> list[float]:
    """Return the start and end of every sound."""
    return [time for label in labels if label.label != PAUSE for time in (label.start_s, label.end_s)]


def errors_s(recordings: Sequence[Recording], found: Path) -> list[float]:
    """Return our error at each labelled boundary. A recording that was skipped has them all wrong."""
    errors = []
    for recording in recordings:
        true, file = boundaries_s(recording.labels), found / f"{recording.id}.TextGrid"
        ours = boundaries_s(read_textgrid(file)["phones"]) if file.exists() else [np.inf] * len(true)
        errors += {label_s: our_s - label_s for label_s, our_s in zip(true, ours, strict=True)}.values()
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    whole = [
        recording for recording in read_corpus(parser.parse_args().corpus).recordings if recording.labels
    ]
    for name, recordings in (("a tenth", whole[::10]), ("the whole", whole)):
        audio_s = sum(soundfile.info(recording.audio).duration for recording in recordings)
        with tempfile.TemporaryDirectory() as folder:
            wall_s, peak_mb = build(recordings, Path(folder))
            errors = np.abs(errors_s(recordings, Path(folder, "found")))
        print(
            f"{name}: {audio_s:.0f} s of audio in {wall_s:.1f} s, {audio_s / wall_s:.0f} times real time; "
            f"peak {peak_mb:.0f} MB; "
            f"{np.mean(errors <= TOLERANCE_S):.1%} of {len(errors)} boundaries within 20 ms"
        )


if __name__ == "__main__":
    main()
