"""Measure a voice's pitch and cleanness, and how exactly recordings survive decomposition.

    python benchmarks/voice.py SENTENCES.txt --recordings A.flac B.flac

SENTENCES has lines of `id|text`. It needs the `peers` extra; DNSMOS also needs `speechmos`,
`onnxruntime`, `librosa` and `requests`.
"""

import argparse
from pathlib import Path

import numpy as np
import parselmouth
import soxr

import romvox
from romvox.io.audio.read import read_audio
from romvox_builder import decompose
from romvox_builder.voice.cutting import excerpt, margin


def pitch(synthesizer: romvox.Synthesizer, texts: list[str]) -> None:
    for factor in (0.66, 1, 1.5):
        cents, peak = [], 0.0
        for chunk in (
            chunk for text in texts for chunk in synthesizer.replace(pitch=factor).synthesize(text)
        ):
            track = parselmouth.Sound(chunk.samples, chunk.sample_rate).to_pitch(0.01, 75, 600)
            measured = track.selected_array["frequency"]
            wanted = np.interp(track.xs(), *np.transpose(chunk.utterance.pitch))
            cents += list(1200 * np.log2(measured[measured > 0] / wanted[measured > 0]))
            peak = max(peak, np.abs(chunk.samples).max())
        print(
            f"pitch {factor}: {np.mean(np.abs(cents) < 50):.1%} of voiced frames "
            f"within 50 cents, peak {peak:.2f}"
        )


def cleanness(synthesizer: romvox.Synthesizer, texts: list[str]) -> None:
    from speechmos import dnsmos

    clips = (
        soxr.resample(synthesizer.speak(text), synthesizer.sample_rate, 16000).clip(-1, 1) for text in texts
    )
    scores = [dnsmos.run(clip, 16000) for clip in clips]
    print(
        "DNSMOS:",
        ", ".join(
            f"{kind} {np.mean([score[f'{kind}_mos'] for score in scores]):.2f}"
            for kind in ("ovrl", "sig", "bak")
        ),
    )


def exactness(paths: list[Path]) -> None:
    ratios = []
    for samples, rate in map(read_audio, paths):
        speech = decompose(samples, rate)
        stored = excerpt(speech, 0, len(samples)).waveform(margin(rate), margin(rate) + len(samples))
        ratios.append(
            [np.sum(samples**2) / np.sum((samples - each) ** 2) for each in (speech.waveform(), stored)]
        )
    before, after = 10 * np.log10(np.min(ratios, axis=0))
    print(f"worst of {len(paths)} rebuilt recordings: {before:.0f} dB before storage, {after:.0f} dB after")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--voice")
    parser.add_argument("--recordings", type=Path, nargs="+")
    parser.add_argument("--dnsmos", action="store_true")
    args = parser.parse_args()
    texts = [line.partition("|")[2] for line in args.sentences.read_text(encoding="utf-8").splitlines()]
    synthesizer = romvox.Synthesizer(args.voice)
    pitch(synthesizer, texts)
    if args.recordings:
        exactness(args.recordings)
    if args.dnsmos:
        cleanness(synthesizer, texts)


if __name__ == "__main__":
    main()
