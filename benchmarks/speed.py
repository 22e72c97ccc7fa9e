"""Time ROMVOX against eSpeak NG, as whole processes taking turns on the same text. Needs Linux.

    python benchmarks/speed.py SENTENCES.txt --novel NOVEL.txt

SENTENCES has a sentence a line. Run it on a quiet machine.
"""

import argparse
import itertools
import os
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from processes import ROMVOX, in_turn, run

SENTENCE = "Bună ziua, lume! Acesta este un test."


def bulk(text: Path, folder: Path, rounds: int) -> None:
    import soundfile

    ours, theirs = folder / "romvox.wav", folder / "espeak.wav"
    commands = [*ROMVOX, "say", "-f", text, "-o", ours], ["espeak-ng", "-v", "ro", "-f", text, "-w", theirs]
    times = in_turn(commands, rounds, before=lambda index: (ours, theirs)[index].unlink(missing_ok=True))
    speeds = [soundfile.info(path).duration / took for path, took in zip((ours, theirs), times, strict=True)]
    print(
        f"say -f on one core: {speeds[0]:.0f} s of audio a second, "
        f"eSpeak NG {speeds[1]:.0f}: ratio {speeds[0] / speeds[1]:.2f}"
    )


def batch(sentences: list[str], folder: Path, rounds: int) -> None:
    rows, output = folder / "rows.txt", folder / "batch"
    rows.write_text("".join(f"s{index}|{text}\n" for index, text in enumerate(sentences)), encoding="utf-8")
    one, two = [], []
    for _, (cores, times) in itertools.product(range(rounds), ((1, one), (2, two))):
        shutil.rmtree(output, ignore_errors=True)
        times.append(run([*ROMVOX, "batch", rows, "-o", output, "--jobs", cores], cores).wall_s)
    shutil.rmtree(output)
    print(
        f"batch of {len(sentences)} rows: "
        f"two cores are {statistics.median(one) / statistics.median(two):.2f} times as fast as one"
    )


def start_up(folder: Path, rounds: int) -> None:
    commands = (
        [*ROMVOX, "say", SENTENCE, "-o", folder / "one.wav"],
        [sys.executable, "-c", "import numpy, h5py, soundfile"],
    )
    ours, imports = in_turn(commands, 4 * rounds)
    print(
        f"cold say: {1e3 * ours:.0f} ms, importing "
        f"numpy, h5py and soundfile {1e3 * imports:.0f} ms: ratio {ours / imports:.2f}"
    )


def stages(sentences: list[str]) -> None:
    import romvox
    from romvox.diphone.engine import DiphoneEngine
    from romvox.diphone.techniques import load_technique
    from romvox.io.audio.pcm import to_pcm16
    from romvox.prosody.planner import plan
    from romvox.text.language import load_language

    voice = romvox.load_voice()
    synthesizer, waits = romvox.Synthesizer(voice), []
    for sentence in sentences[-200:]:
        began = time.perf_counter()
        next(synthesizer.synthesize(sentence))
        waits.append(1e3 * (time.perf_counter() - began))
    print(
        f"first chunk with the voice loaded: median {statistics.median(waits):.1f} ms, "
        f"first call {waits[0]:.1f} ms, slowest {max(waits):.1f} ms"
    )

    engine, language, superpose = (
        DiphoneEngine(voice),
        load_language("ro"),
        load_technique("romvox", voice.speech),
    )
    spent: dict[str, float] = {}

    def timed(stage, work, *arguments):
        began = time.perf_counter()
        result = work(*arguments)
        spent[stage] = spent.get(stage, 0) + time.perf_counter() - began
        return result

    for sentence in sentences:
        words = timed("text", list, language.sentences(sentence, report=lambda _: None))
        for utterance in timed("prosody", list, plan(words, engine.speaker)):
            explained = timed("units and plan", engine.explain, utterance)
            timed("16-bit output", to_pcm16, timed("superposition", superpose, explained.plan))
    print(
        "time by stage:",
        ", ".join(f"{stage} {took / sum(spent.values()):.0%}" for stage, took in spent.items()),
    )


def memory(novel: Path, folder: Path) -> None:
    lines, tenth = novel.read_text(encoding="utf-8").splitlines(keepends=True), folder / "tenth.txt"
    tenth.write_text("".join(lines[: len(lines) // 10]), encoding="utf-8")
    whole, part = (run([*ROMVOX, "say", "-f", text, "-o", "-"]).peak_mb for text in (novel, tenth))
    print(f"peak memory: the novel {whole:.0f} MB, a tenth of it {part:.0f} MB: ratio {whole / part:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--novel", type=Path, help="a long text, to measure memory on")
    parser.add_argument("--count", type=int, default=3000, help="sentences for say -f (default: 3000)")
    parser.add_argument("--rounds", type=int, default=3, help="times are the median of this many runs")
    args = parser.parse_args()
    distinct = list(dict.fromkeys(filter(str.strip, args.sentences.read_text(encoding="utf-8").splitlines())))
    sample = distinct[:: max(len(distinct) // args.count, 1)][: args.count]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "text.txt").write_text("\n".join(sample) + "\n", encoding="utf-8")
        if args.novel:
            memory(args.novel, folder)
        bulk(folder / "text.txt", folder, args.rounds)
        start_up(folder, args.rounds)
        if len(os.sched_getaffinity(0)) > 1:
            for rows in (sample, distinct):
                batch(rows, folder, args.rounds)
    stages(sample)


if __name__ == "__main__":
    main()
