"""Time this install against another one, such as the last release, as whole processes taking turns.

    python benchmarks/releases.py OTHER/bin/python SENTENCES.txt --corpus RECORDINGS

SENTENCES has a Romanian sentence a line. Install both the same way, from a wheel. Needs Linux.
Each time is the shortest of its runs: other work on a machine only ever adds, and can move a median by
more than two releases differ.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from processes import ROMVOX, in_turn

SENTENCE = "Bună ziua, lume! Acesta este un test."
NUMBERS = "Pe 3.04.2021, la 8:15, a plătit 25,50 lei pentru 2 kg, cu 10% mai mult."
BULK_ROUNDS, COLD_ROUNDS = 15, 61  # a cold start is short, so noise is a larger share of it


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python", type=Path, help="the interpreter of the other install")
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--corpus", type=Path, help="recordings to build a voice from")
    parser.add_argument("--count", type=int, default=1500, help="sentences in bulk (default: 1500)")
    args = parser.parse_args()
    lines = list(filter(str.strip, args.sentences.read_text(encoding="utf-8").splitlines()))
    lines = lines[:: max(len(lines) // args.count, 1)][: args.count]
    with tempfile.TemporaryDirectory() as name:
        text, few, numbers, out = (Path(name, part) for part in ("all.txt", "few.txt", "numbers.txt", "out"))
        text.write_text("\n".join(lines), encoding="utf-8")
        few.write_text("\n".join(lines[::3]), encoding="utf-8")
        dense = (NUMBERS.replace("25", str(count)) for count in range(args.count))
        numbers.write_text("\n".join(dense), encoding="utf-8")
        say = "say", "-o", out / "speech.wav"
        cold = {
            "cold say": [*say, SENTENCE],
            "cold say, with numbers": [*say, NUMBERS],
            "cold say, klatt": [*say, SENTENCE, "--engine", "klatt"],
            "cold say, features": [*say, SENTENCE, "--engine", "features"],
            "cold say, Greek": [*say, "Καλημέρα! Είναι 25 ευρώ.", "--lang", "el"],
            "cold say, Malay": [*say, "Selamat pagi! Harganya RM25.", "--lang", "ms"],
        }
        bulk = {
            "say -f": [*say, "-f", text],
            "say -f, all numbers": [*say, "-f", numbers],
            "say -f, klatt": [*say, "-f", few, "--engine", "klatt"],
            "say -f, features": [*say, "-f", few, "--engine", "features"],
            "batch": ["batch", text, "-o", out / "batch", "--jobs", 1],
        }
        if args.corpus:
            bulk["build"] = ["build", args.corpus, "-o", out / "voice.h5", "--no-cache", "--jobs", 1]

        def clear(_: int) -> None:
            shutil.rmtree(out, ignore_errors=True)
            out.mkdir()

        print(f"{'':24} this (s)  other (s)  ratio")
        for cases, rounds in ((cold, COLD_ROUNDS), (bulk, BULK_ROUNDS)):
            for case, arguments in cases.items():
                commands = [*ROMVOX, *arguments], [args.python, *ROMVOX[1:], *arguments]
                ours, theirs = in_turn(commands, rounds, clear, min)
                print(f"{case:24} {ours:8.3f} {theirs:10.3f} {ours / theirs:6.2f}", flush=True)


if __name__ == "__main__":
    main()
