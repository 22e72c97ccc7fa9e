"""Whisper as a stand-in for listeners. Its scores say only roughly what people would hear."""

import hashlib
import os
import re
import tempfile
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from romvox.dsp.arrays import Samples
from romvox.errors import RomvoxError, import_extra
from romvox.folders import cache_folder
from romvox.packs import Pack, pack_or_common
from romvox.text.language import language_of
from romvox_builder.evaluation.measures import at_measuring_rate
from romvox_builder.prompts import read_respellings, respell

DEFAULT_MODEL = "small"
SPELLING = "evaluation/spelling.txt"  # a language's table of letters that sound alike
CONVERTED_WEIGHTS = "model.bin"
MODEL_FILES = ["*.json", "*.txt", "*.safetensors", CONVERTED_WEIGHTS]  # so never a pickle
TOKENS_A_SECOND, MAX_TOKENS = 15, 400  # stops Whisper from repeating itself to the end of its window
MAX_WORD_TOKENS = 8  # of an open answer in the rhyme test


class HeardWord(NamedTuple):
    text: str  # with its punctuation, and the space before it
    start_s: float
    end_s: float
    probability: float


class Recogniser:
    """Whisper, listening for the language of the code `language`.

    `model` is a size ("small"), a name on Hugging Face ("openai/whisper-small") or a folder.
    """

    def __init__(self, model: str, language: str, pack: Pack | None = None) -> None:
        whisper = import_extra("faster_whisper", "recogniser")
        self._jiwer = import_extra("jiwer", "recogniser")
        pack = pack or pack_or_common(language)
        language = re.split("[-_]", language)[0]
        self.name, self.language = Path(model).name, language
        self._respellings = read_respellings(pack, SPELLING)
        try:
            self._whisper = whisper.WhisperModel(_converted(model), device="cpu", compute_type="int8")
        except RomvoxError:
            raise
        except Exception as error:  # the hub, the converter and the decoder each have errors of their own
            cause = str(error).strip().partition("\n")[0]
            raise RomvoxError(f"{model}: cannot load it as a Whisper model: {cause}") from error
        if language not in self._whisper.supported_languages:
            raise RomvoxError(f"{model}: does not know the language {language}")
        self._front_end = language_of(pack) if pack.reads_text else None

    def transcribe(self, samples: Samples, sample_rate: int) -> str:
        """Return the text that Whisper hears."""
        signal = at_measuring_rate(samples, sample_rate).astype(np.float32)
        segments, _ = self._whisper.transcribe(
            signal,
            language=self.language,
            temperature=0,  # no sampling, so that a report can be repeated
            condition_on_previous_text=False,
            without_timestamps=True,
            max_new_tokens=min(20 + round(TOKENS_A_SECOND * len(samples) / sample_rate), MAX_TOKENS),
        )
        return " ".join(segment.text.strip() for segment in segments)

    def words(self, samples: Samples, sample_rate: int) -> list[HeardWord]:
        """Return the words that Whisper hears in up to 30 s, each with its time."""
        signal = at_measuring_rate(samples, sample_rate).astype(np.float32)
        segments, _ = self._whisper.transcribe(
            signal,
            language=self.language,
            temperature=0,
            condition_on_previous_text=False,
            word_timestamps=True,
            max_new_tokens=min(20 + round(TOKENS_A_SECOND * len(samples) / sample_rate), MAX_TOKENS),
        )
        words = (word for segment in segments for word in segment.words or ())
        return [HeardWord(word.word, word.start, word.end, word.probability) for word in words]

    def error_percent(self, said: str, heard: str) -> float | None:
        """Return the character error rate, at most 100, once both texts are spelt as they sound."""
        said, heard = self._spoken(said), self._spoken(heard)
        return min(100 * float(self._jiwer.cer(said, heard)), 100.0) if said else None

    def _spoken(self, text: str) -> str:
        if self._front_end:
            sentences = self._front_end.normalise(text, report=lambda _: None)
            text = " ".join(word.text for sentence in sentences for word in sentence)
        text = unicodedata.normalize("NFC", respell(text, self._respellings))
        return " ".join(re.findall(r"\w+", text.casefold().replace("-", "")))

    def hear_word(
        self, samples: Samples, sample_rate: int, carrier: str, choices: Sequence[str]
    ) -> tuple[str, str]:
        """Return the likeliest of `choices` to follow the phrase `carrier`, and Whisper's own guess."""
        whisper, extractor = self._whisper, self._whisper.feature_extractor
        tokeniser = import_extra("faster_whisper.tokenizer", "recogniser").Tokenizer(
            whisper.hf_tokenizer, True, task="transcribe", language=self.language
        )
        signal = at_measuring_rate(samples, sample_rate).astype(np.float32)[: extractor.n_samples]
        spectra = extractor(np.pad(signal, (0, extractor.n_samples - len(signal))))
        heard = whisper.encode(spectra[:, : extractor.nb_max_frames])
        known, frames = tokeniser.encode(f" {carrier}"), len(signal) // extractor.hop_length

        def likelihood(word: str) -> float:
            tokens = known + tokeniser.encode(f" {word}.")
            (aligned,) = whisper.model.align(heard, tokeniser.sot_sequence, [tokens], frames)
            return float(np.log(np.add(aligned.text_token_probs[len(known) :], 1e-30)).sum())

        prompt = [*tokeniser.sot_sequence, tokeniser.no_timestamps, *known]
        (written,) = whisper.model.generate(
            heard, [prompt], beam_size=1, max_length=2 * (len(prompt) + MAX_WORD_TOKENS)
        )
        tokens = written.sequences_ids[0]
        tokens = tokens[len(known) :] if tokens[: len(known)] == known else tokens
        words = re.findall(r"\w+", tokeniser.decode(tokens[:MAX_WORD_TOKENS]).partition(".")[0])
        return max(choices, key=likelihood), " ".join(words)


def _converted(model: str) -> str:
    """Return what faster-whisper can load, converting a Transformers model on its first use."""
    if Path(model).is_dir():
        source = Path(model)
    elif re.fullmatch(r"\w[\w.-]*/\w[\w.-]*", model):
        hub = import_extra("huggingface_hub", "recogniser")
        source = Path(hub.snapshot_download(model, allow_patterns=MODEL_FILES))
    elif os.sep in model:
        raise RomvoxError(f"{model}: no such folder")
    else:
        return model
    if (source / CONVERTED_WEIGHTS).is_file():
        return str(source)
    weights = sorted(source.glob("*.safetensors"))
    if not weights:
        raise RomvoxError(f"{model}: holds neither {CONVERTED_WEIGHTS} nor safetensors weights")
    stamp = repr([(path.resolve(), path.stat().st_size, path.stat().st_mtime_ns) for path in weights])
    target = cache_folder() / "whisper" / hashlib.sha256(stamp.encode()).hexdigest()[:16]
    if not target.is_dir():
        for module in ("torch", "transformers"):
            import_extra(module, "whisper-converter")
        converters = import_extra("ctranslate2.converters", "recogniser")
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            kept = [
                name for name in ("tokenizer.json", "preprocessor_config.json") if (source / name).is_file()
            ]
            converter = converters.TransformersConverter(str(source), copy_files=kept)
            Path(converter.convert(f"{scratch}/model", quantization="int8")).rename(target)
    return str(target)
