"""`romvox features`: fit a speaker's mapping, write and speak trajectories, and plot the vowel space."""

import argparse
import dataclasses
from itertools import chain
from pathlib import Path

import numpy as np

from romvox.cli import print_lines, tell
from romvox.cli.files import add_text_arguments, check_outputs, kind_of_output, write_lines
from romvox.cli.klatt import prepare_speech
from romvox.cli.options import add_markup_options, add_speech_options
from romvox.errors import RomvoxError, warn
from romvox.formant.control import on_chart
from romvox.formant.engine import SAMPLE_RATE
from romvox.formant.features.controller import FeatureController, FeatureEngine
from romvox.formant.features.mapping import format_mapping, plain_quality
from romvox.formant.features.tables import feature_tables
from romvox.formant.features.trajectories import (
    MAX_DURATION_S,
    Trajectories,
    format_trajectories,
    parse_trajectories,
)
from romvox.formant.klatt.frames import STEP_S
from romvox.formant.klatt.synthesiser import FrameError
from romvox.io import textfile
from romvox.io.audio.write import write_audio
from romvox.io.sheets import separator_for
from romvox.packs import load_pack
from romvox.synthesizer import Synthesizer, engine_of
from romvox.voices import load_voice, voice_kind
from romvox_builder.cli.study import (
    add_corpus_options,
    add_tracking_options,
    aligning,
    corpus_from,
    language_phones,
)
from romvox_builder.plotting import picture_bytes, picture_format, save_figure
from romvox_inventory.atomic import replacing

ACTIONS = {
    "fit": "fit a speaker's mapping from a corpus, and print its R²",
    "trajectories": "write the feature trajectories of a text as a table",
    "render": "synthesise a table of trajectories",
    "vowels": "plot how the vowel space shrinks with precision and with rate",
}
PRECISIONS, RATES = (1.0, 0.7, 0.4), (1.0, 1.5, 2.5)
SENTENCE_COUNT = 60  # whose vowels are averaged


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    fit, trajectories, render, vowels = (
        actions.add_parser(name, help=summary, description=summary) for name, summary in ACTIONS.items()
    )
    add_corpus_options(fit)
    add_tracking_options(fit)
    fit.add_argument("-o", "--output", type=Path, required=True, metavar="MAPPING.json")

    add_text_arguments(trajectories)
    trajectories.add_argument(
        "-o", "--output", default="-", metavar="OUT", help="a table, or its audio (default: standard output)"
    )
    add_markup_options(trajectories)
    add_speech_options(trajectories)
    trajectories.set_defaults(engine="features")

    render.add_argument("file", metavar="TABLE", help="- is standard input")
    render.add_argument("-o", "--output", required=True, metavar="OUT", help="- is standard output")
    vowels.add_argument(
        "-o",
        "--output",
        default="vowel-space.svg",
        metavar="OUT",
        help=".svg, .png or .pdf (default: %(default)s)",
    )
    render.add_argument("--encoding", metavar="NAME", help="of the table (default: detected)")
    for action in (render, vowels):
        action.add_argument(
            "--voice", metavar="NAME|FILE.json", help="default: the bundled speaker's mapping"
        )


def run(args: argparse.Namespace) -> None:
    check_outputs([args.output], [getattr(args, "file", None), getattr(args, "voice", None)])
    {"fit": _fit, "trajectories": _trajectories, "render": _render, "vowels": _vowels}[args.action](args)


def _fit(args: argparse.Namespace) -> None:
    from romvox.dsp.formants import check_ceiling
    from romvox_builder.fitting.mapping import fit_mapping, format_report, observe

    if voice_kind(args.output) != "mapping":
        raise RomvoxError(f"{args.output}: a mapping's name must end in .json")
    check_ceiling(args.ceiling)
    corpus = corpus_from(args)
    tables = feature_tables()
    phones = frozenset(tables.phones) - (tables.chart_phones - language_phones(corpus))
    # The output is opened first, so that a name that cannot be written fails before the work.
    with replacing(args.output) as draft, aligning(corpus, args) as (aligned, workers):
        mapping, fits = fit_mapping(observe(aligned, phones, workers, args.ceiling), corpus.name)
        mapping = dataclasses.replace(mapping, credit=corpus.credit, licence=corpus.licence)
        draft.write_text(format_mapping(mapping), encoding="utf-8")
    print_lines(format_report(fits))
    tell(f"wrote {args.output}, from {len(aligned.recordings)} recordings")


def _trajectories(args: argparse.Namespace) -> None:
    kind = kind_of_output(args.output, "text", "audio")
    engine, utterances = prepare_speech(args)
    if not isinstance(engine.controller, FeatureController):
        raise RomvoxError(f"the {args.engine} engine has no features")
    if engine.quality != plain_quality(engine.quality.f0_hz, engine.quality.formant_scale):
        warn("voice quality has no effect on trajectories, except for the pitch and the formant scale")
    if args.sample_rate is not None:
        warn("--sample-rate has no effect: trajectories have no sample rate")
    parts, elapsed_s, count = [], 0.0, 0
    for utterance in utterances:
        elapsed_s += utterance.duration_s
        if elapsed_s > MAX_DURATION_S:
            raise RomvoxError(f"a table may hold at most {MAX_DURATION_S // 60} minutes of speech")
        rows = np.vstack(
            [engine.frames(utterance)["F0"], engine.controller.articulator.tracks(on_chart(utterance)[0])]
        )
        due = max(1, round(elapsed_s / STEP_S) - count)  # so as not to fall behind the speech
        parts.append(rows[:, :due])
        count += parts[-1].shape[1]
    whole = np.hstack(parts)
    trajectories = Trajectories(whole[1:], whole[0], np.zeros_like(whole[0]), engine.quality.formant_scale)
    if kind == "audio":
        write_audio(args.output, trajectories.speak(engine.controller.mapping), SAMPLE_RATE)
    else:
        write_lines(args.output, format_trajectories(trajectories, separator_for(args.output)))


def _render(args: argparse.Namespace) -> None:
    mapping, name = load_voice(args.voice, kind="mapping"), textfile.display_name(args.file)
    trajectories = parse_trajectories(textfile.read_lines(args.file, encoding=args.encoding), name, mapping)
    try:
        samples = trajectories.speak(mapping)
    except FrameError as error:
        raise RomvoxError(f"{name}: {error}") from None
    write_audio(args.output, samples, SAMPLE_RATE)


def _vowels(args: argparse.Namespace) -> None:
    from romvox_builder.fitting.vowel_space import VowelSpace, area_hz2, vowel_figure, vowel_space
    from romvox_builder.prompts import own_sentences

    is_picture = kind_of_output(args.output, "text", "a page", "a picture") == "a picture"  # or else SVG
    if is_picture:
        picture_format(args.output)
    text = "\n".join(line.text for line in own_sentences(load_pack())[:SENTENCE_COUNT])

    def space(precision: float, rate: float) -> VowelSpace:
        synthesizer = Synthesizer(args.voice, engine="features", rate=rate, precision=precision)
        engine = engine_of(synthesizer)
        assert isinstance(engine, FeatureEngine)
        return vowel_space(engine, synthesizer.utterances(text))

    charts = {
        "By precision": {f"--precision {precision:g}": space(precision, 1) for precision in PRECISIONS},
        "By rate": {f"--rate {rate:g}": space(1, rate) for rate in RATES},
    }
    if is_picture:
        save_figure(vowel_figure(charts), args.output)
    else:
        write_lines(args.output, [picture_bytes(vowel_figure(charts)).decode()])
    if args.output != "-":
        spaces = chain.from_iterable(chart.items() for chart in charts.values())
        print_lines(f"{label}: {area_hz2(vowels) / 1e6:.3f} kHz²" for label, vowels in spaces)
        tell(f"wrote {args.output}")
