"""Whisper takes the rhyme test. Its scores say only roughly what people would hear."""

import re
from collections.abc import Sequence

import numpy as np

from romvox.errors import import_extra
from romvox_builder.evaluation.measures import at_measuring_rate
from romvox_builder.evaluation.recogniser import Recogniser
from romvox_builder.evaluation.rhyme.sets import CARRIER
from romvox_inventory.decomposition import Samples

MAX_TOKENS = 8  # of an open answer


class RhymeRecogniser(Recogniser):
    def respond(self, samples: Samples, sample_rate: int, choices: Sequence[str]) -> tuple[str, str]:
        """Return the likeliest of `choices`, and its own guess. It knows the carrier, as listeners do."""
        whisper, extractor = self._whisper, self._whisper.feature_extractor
        tokeniser = import_extra("faster_whisper.tokenizer", "recogniser").Tokenizer(
            whisper.hf_tokenizer, True, task="transcribe", language=self.language
        )
        signal = at_measuring_rate(samples, sample_rate).astype(np.float32)[: extractor.n_samples]
        spectra = extractor(np.pad(signal, (0, extractor.n_samples - len(signal))))
        heard = whisper.encode(spectra[:, : extractor.nb_max_frames])
        carrier, frames = tokeniser.encode(f" {CARRIER}"), len(signal) // extractor.hop_length

        def likelihood(word: str) -> float:
            tokens = carrier + tokeniser.encode(f" {word}.")
            (aligned,) = whisper.model.align(heard, tokeniser.sot_sequence, [tokens], frames)
            return float(np.log(np.add(aligned.text_token_probs[len(carrier) :], 1e-30)).sum())

        prompt = [*tokeniser.sot_sequence, tokeniser.no_timestamps, *carrier]
        (written,) = whisper.model.generate(
            heard, [prompt], beam_size=1, max_length=2 * (len(prompt) + MAX_TOKENS)
        )
        tokens = written.sequences_ids[0]
        tokens = tokens[len(carrier) :] if tokens[: len(carrier)] == carrier else tokens
        words = re.findall(r"\w+", tokeniser.decode(tokens[:MAX_TOKENS]).partition(".")[0])
        return max(choices, key=likelihood), " ".join(words)
