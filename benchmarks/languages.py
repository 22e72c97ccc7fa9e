"""Learn a dictionary's letter-to-sound rules, and time the start of voices beside the default one's.

python benchmarks/languages.py cmudict.dict VOICE.h5...
"""

import argparse
import tempfile
import time
from pathlib import Path

from processes import ROMVOX, in_turn

from romvox_builder.language.packs import pack_for


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionary", type=Path)
    parser.add_argument("voices", type=Path, nargs="*")
    parser.add_argument("--lang", default="en")
    args = parser.parse_args()
    began = time.perf_counter()
    pack_for(args.lang, args.dictionary, [], lambda _: None, print)
    print(f"learned in {time.perf_counter() - began:.0f} s")
    with tempfile.TemporaryDirectory() as folder:
        say = [*ROMVOX, "say", "Banana, zorblana.", "-o", Path(folder, "a.wav")]
        default_s, *others_s = in_turn([say, *([*say, "--voice", voice] for voice in args.voices)], 9)
    for voice, took_s in zip(args.voices, others_s, strict=True):
        size_mb = voice.stat().st_size / 1e6
        print(f"{voice.name} ({size_mb:.0f} MB) takes {took_s / default_s:.2f} times as long to start")


if __name__ == "__main__":
    main()
