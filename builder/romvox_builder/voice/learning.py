"""Learn a speaker, in order: effects, habits of pausing, weights, and the use of each unit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from romvox.diphone.performer import OWN
from romvox.diphone.selection import CostWeights
from romvox.diphone.targets import unit_features
from romvox.dsp.arrays import Floats, Indices, Int64s
from romvox.packs import voice_pack
from romvox.prosody.tables import load_prosody
from romvox.text.language import language_of
from romvox.text.word import Sentence
from romvox_builder.prompts import own_sentences
from romvox_builder.voice.delivery import Phrase, fit_effects
from romvox_builder.voice.pausing import fit_phrasing
from romvox_builder.voice.rehearsal import Rehearsal, running_text
from romvox_inventory.voice import Voice

BY_PHONE = "phone", "partner", "beyond"  # the learned arrays that have a row for each phone


def learn(draft: Voice, phrases: Sequence[Phrase], recordings: Sequence[list[Sentence]]) -> Voice:
    """Return `draft`, which has every half of the corpus as a unit, with its `learned` arrays.

    The words of `recordings` have the pauses that were heard. With no `phrases`, nothing is learned.
    """
    if not phrases:
        return draft
    features = unit_features(draft.units, draft.sample_rate, draft.f0_hz)
    learned = fit_effects(phrases, draft.units, features, draft.phones)._asdict()
    learned |= fit_phrasing(recordings, load_prosody(voice_pack(draft)))._asdict()
    learned["weights"] = np.array(OWN, np.float32)
    weights = Rehearsal(replace(draft, learned=learned)).fit_weights(phrases)
    return replace(draft, learned=learned | {"weights": np.array(weights, np.float32)})


def count_uses(draft: Voice, recordings: Sequence[list[Sentence]]) -> Int64s:
    """Return how often running text uses each unit of a draft from `learn`: never, if it learned nothing."""
    if not draft.learned:
        return np.zeros(len(draft.units), np.int64)
    language = language_of(voice_pack(draft))
    lines = own_sentences(language.pack)
    written = [words for line in lines for words in language.sentences(line.text, report=lambda _: None)]
    recorded = [sentence for sentences in recordings for sentence in sentences]
    weights = CostWeights(*draft.learned["weights"].tolist())
    return Rehearsal(draft).count_uses(running_text(draft, written, recorded, language.pack), weights)


def for_phones(draft: Voice, kept: Indices) -> dict[str, Floats]:
    """Return the learned arrays of `draft` for a voice that has only the `kept` ones of its phones."""
    return {name: values[kept] if name in BY_PHONE else values for name, values in draft.learned.items()}
