"""`romvox compare --rhyme`: a rhyme test for listeners, and for a recogniser."""

import argparse
from collections.abc import Callable
from pathlib import Path

from tqdm import tqdm

from romvox.cli import tell
from romvox.cli.printing import print_lines
from romvox.errors import RomvoxError, check_range
from romvox_builder.evaluation.clips import Speaking
from romvox_builder.evaluation.rhyme.machine import RhymeRecogniser
from romvox_builder.evaluation.rhyme.scoring import score_lines
from romvox_builder.evaluation.rhyme.sets import LANGUAGE, rhyme_sets
from romvox_builder.evaluation.rhyme.trials import listening_page, recognise, recogniser_json, speak_trials
from romvox_inventory.atomic import write_text

USUAL_ENGINES = ("romvox", "features")


def run_rhyme(args: argparse.Namespace, engines: list[str], outputs: Callable[[], tuple[Path, Path]]) -> None:
    """`outputs` makes the folder, and gives the paths of the page and of the recogniser's answers."""
    if args.inputs or args.file or args.text or args.pitch or args.lang not in (None, LANGUAGE):
        raise RomvoxError("--rhyme speaks its own Romanian words: it takes no input, pitch or other language")
    sets = rhyme_sets()
    if args.limit is not None:
        check_range("--limit", args.limit, 1, len(sets))
    speaking = Speaking(engines or USUAL_ENGINES, (), voice=args.voice, language=LANGUAGE)
    recogniser = RhymeRecogniser(args.recogniser, LANGUAGE) if args.recogniser else None
    page, answers = outputs()
    trials = speak_trials(speaking.synthesizers, sets[: args.limit])
    write_text(page, listening_page(trials))
    tell(f"wrote {page} for listeners")
    if recogniser:
        model = Path(recogniser.model).name
        responses = recognise(tqdm(trials, unit="word", disable=None, leave=False), recogniser)
        write_text(answers, recogniser_json(responses, model))
        print_lines([f"These are a recogniser's scores (Whisper: {model}), not listeners'."])
        print_lines(score_lines(responses, "recogniser"))
        tell(f"wrote {answers}")
