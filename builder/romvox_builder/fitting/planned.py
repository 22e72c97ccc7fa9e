"""How long a language's prosody table would make each phone of an aligned recording."""

import numpy as np

from romvox.dsp.arrays import Doubles
from romvox.prosody.durations import SILENCE, DurationModel, conditions, edge_class, word_contexts
from romvox.text.word import Sentence
from romvox_builder.voice.segmentation import Segmentation, find_words


def planned_durations_s(sentences: list[Sentence], found: Segmentation, model: DurationModel) -> Doubles:
    """Return the duration that `model` gives each phone of `found`, at the recording's own tempo.

    It is NaN for a phone outside the words of `sentences`, and for the phones that open or close a phrase:
    readers of captions drawl those, and a stop's closure cannot be told from the pause before it.
    """
    planned_s = np.full(len(found.symbols), np.nan)
    words = [
        (word.pronunciation, span)
        for sentence, spans in zip(sentences, find_words(sentences, found), strict=True)
        for word, span in zip(sentence, spans, strict=True)
        if span and word.pronunciation
    ]
    ending = {span.stop: edge_class(said, len(said.phones) - 1) for said, span in words}
    starting = {span.start: edge_class(said, 0) for said, span in words}
    for said, span in words:
        before, after = ending.get(span.start, SILENCE), starting.get(span.stop, SILENCE)
        contexts = word_contexts(said.phones, said.stress, said.weak, before, after, False)
        for index, context in zip(span, contexts, strict=True):
            if not {"phrase_final", f"after_{SILENCE}"}.intersection(conditions(context)):
                planned_s[index] = np.exp(model.log_duration(context))
    if (known := np.isfinite(planned_s)).any():
        planned_s *= np.diff(found.bounds_s)[known].sum() / planned_s[known].sum()
    return planned_s
