"""Join a corpus's clips into one reading, as a person would make it, and time builds of it at two lengths.
Also measure the memory of `shift` and `analyse` on an hour of it.

    python benchmarks/readings.py CORPUS [--keep FOLDER] [--times 10]

The reading has an opening that is not written, five lines that are skipped and five that are said twice.
`--keep` saves it with its text, for `naturalness.py` to score beside the clips. `--times 0` times nothing.
"""

import argparse
import random
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import soxr
from processes import ROMVOX, run

from romvox.io.audio.read import read_audio
from romvox_builder.corpus.read import read_corpus

SAMPLE_RATE = 44_100
OPENING, SKIPPED, REPEATED = 8, 5, 5  # clips
PAUSE_S = 0.3, 0.9
HISS = 2e-4


def join(corpus: Path, folder: Path, times: int = 1) -> list[tuple[float, float, int]]:
    """Write the reading to `folder`. Return each clip's start, end and line, which is 0 if it has none."""
    clips = [recording for recording in read_corpus(corpus).recordings if recording.text]
    chance, noise = random.Random(0), np.random.default_rng(0)
    opening = chance.sample(clips, OPENING)
    lines = [clip for clip in clips if clip not in opening] * times
    odd = chance.sample(range(len(lines)), SKIPPED + REPEATED)
    said = [(clip, 0) for clip in opening]
    for index, clip in enumerate(lines):
        said += [(clip, index + 1)] * (0 if index in odd[:SKIPPED] else 2 if index in odd else 1)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "reading.txt").write_text("".join(f"{clip.text}\n" for clip in lines), "utf-8")
    places = []
    with soundfile.SoundFile(folder / "reading.flac", "w", SAMPLE_RATE, 1) as file:
        for clip, line in said:
            samples = 0.7 * soxr.resample(*read_audio(clip.audio), SAMPLE_RATE)
            places.append((file.frames / SAMPLE_RATE, (file.frames + len(samples)) / SAMPLE_RATE, line))
            samples = np.pad(samples, (0, round(chance.uniform(*PAUSE_S) * SAMPLE_RATE)))
            file.write(samples + noise.normal(0, HISS, len(samples)))  # so that no two takes are the same
    return places


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--times", type=int, default=10)
    args = parser.parse_args()
    if args.keep:
        join(args.corpus, args.keep)
    first_s = None
    for times in (1, args.times) if args.times else ():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            minutes = join(args.corpus, folder, times)[-1][1] / 60
            audio = folder / "reading.flac"
            cost = run([*ROMVOX, "build", audio, "-o", folder / "v.h5", "-q", "--no-cache"], cores=2)
            first_s = first_s or cost.wall_s
            print(
                f"build, {minutes:.0f} minutes: {cost.wall_s / first_s:.1f} times the time, "
                f"{60 * minutes / cost.wall_s:.0f} times real time, {cost.peak_mb:.0f} MB",
                flush=True,
            )
            if times > 1:
                hour = folder / "hour.wav"
                with soundfile.SoundFile(hour, "w", SAMPLE_RATE, 1) as file:
                    for block in soundfile.blocks(audio, SAMPLE_RATE, frames=3600 * SAMPLE_RATE):
                        file.write(block)
                for command, *flags in (
                    ("shift", "--pitch", 1.2, "-o", folder / "out.wav"),
                    ("analyse", "-o", folder / "out.TextGrid"),
                ):
                    print(
                        f"{command}, an hour: {run([*ROMVOX, command, hour, *flags]).peak_mb:.0f} MB",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
