"""CPU time of `romvox say --engine klatt` beside `espeak-ng -v ro+klatt`, as whole processes.

python benchmarks/klatt_speed.py [TEXT_FILE] [--sentences N,N] [--repeats N]
"""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

import soundfile
from processes import ROMVOX, run

from romvox.io.textfile import read_text

SENTENCES = Path(__file__).resolve().parents[2] / "shared" / "data" / "sentences" / "ro_common_voice.txt"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", nargs="?", type=Path, default=SENTENCES, help="one sentence a line")
    parser.add_argument("--sentences", default="1,100,1000", help="sizes of text to try")
    parser.add_argument("--repeats", type=int, default=5, help="the best run of each counts")
    args = parser.parse_args()
    if not args.text.is_file() or not shutil.which("espeak-ng"):
        print(f"skipped: this needs espeak-ng and the sentences in {args.text}")
        return
    lines = [line for line in read_text(args.text).split("\n") if line.strip()]
    print("sentences  romvox CPU s  speech s  espeak CPU s  speech s  times as fast")
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, so let a first, uncounted run write it.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = folder
        text, ours, theirs = (f"{folder}/{name}" for name in ("text.txt", "ours.wav", "theirs.wav"))
        romvox = [*ROMVOX, "say", "--engine", "klatt", "-f", text, "-o", ours]
        espeak = ["espeak-ng", "-v", "ro+klatt", "-f", text, "-w", theirs]
        Path(text).write_text(lines[0], encoding="utf-8")
        run(romvox)
        for size in map(int, args.sentences.split(",")):
            chosen = lines[:: max(1, len(lines) // size)][:size]
            Path(text).write_text("\n".join(chosen), encoding="utf-8")
            runs = [(run(romvox).cpu_s, run(espeak).cpu_s) for _ in range(args.repeats)]
            our_s, their_s = map(min, zip(*runs, strict=True))
            print(
                f"{len(chosen):9}  {our_s:12.3f}  {soundfile.info(ours).duration:8.0f}  "
                f"{their_s:12.3f}  {soundfile.info(theirs).duration:8.0f}  {their_s / our_s:13.2f}"
            )


if __name__ == "__main__":
    main()
