"""Count a recogniser's errors on fast speech, beside eSpeak NG's at the same words a minute.

python benchmarks/fast_speech.py SENTENCES.txt [--python JUDGES_PYTHON]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

import romvox

SILENT = 1e-3  # what is quieter at a sentence's ends does not count towards its length


def spoken_s(folder: Path) -> float:
    sounds = (soundfile.read(path) for path in folder.iterdir())
    return sum(np.ptp(np.flatnonzero(np.abs(samples) > SILENT)) / rate for samples, rate in sounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--judges", type=Path, default=Path(__file__).parents[2] / "shared/judge")
    parser.add_argument("--python", default=sys.executable)
    args = parser.parse_args()
    rows = [line.split("|", 1) for line in args.sentences.read_text("utf-8").splitlines() if line]
    words = sum(len(text.split()) for _, text in rows)
    for rate in (2, 3):
        with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
            ours, theirs, synthesizer = Path(first), Path(second), romvox.Synthesizer(rate=rate)
            for name, text in rows:
                synthesizer.save(text, ours / f"{name}.wav")
            speed = 175.0 * rate
            for _ in range(5):  # its setting is not the words a minute that it really speaks
                for name, text in rows:
                    command = ["espeak-ng", "-v", "ro", "-s", f"{speed:.0f}", "-w", theirs / f"{name}.wav"]
                    subprocess.run([*command, "--", text], check=True)
                speed *= spoken_s(theirs) / spoken_s(ours)
            for label, folder in (("ROMVOX", ours), ("eSpeak NG", theirs)):
                judge = [args.python, args.judges / "intelligibility.py", args.sentences, folder]
                errors = subprocess.check_output(judge, text=True).rpartition(": ")[2].strip()
                print(
                    f"rate {rate}, {label}: {60 * words / spoken_s(folder):.0f} words a minute, {errors}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
