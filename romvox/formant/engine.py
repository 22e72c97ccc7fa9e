"""Formant engines: a controller, a voice quality and the synthesiser in a row."""

import dataclasses
from itertools import chain

import numpy as np

from romvox.engine import Speaker
from romvox.formant.colouring import colour, fit_to_rate
from romvox.formant.control import Controller, Explanation
from romvox.formant.klatt.frames import PARAMETERS, Floats, Frames
from romvox.formant.klatt.sources import Doubles
from romvox.formant.klatt.synthesiser import Settings, closures_s, synthesise
from romvox.formant.quality import PRESETS, VoiceQuality
from romvox.formant.rules.controller import RuleController
from romvox.formant.rules.language import Tables, table_folders
from romvox.formant.rules.lines import read_layers
from romvox.utterance import Utterance

SAMPLE_RATE = 16_000


class FormantEngine:
    """Speaks with any controller."""

    def __init__(
        self,
        controller: Controller,
        language: str,
        *,
        quality: VoiceQuality = PRESETS["male"],
        sample_rate: int = SAMPLE_RATE,
    ) -> None:
        self.controller = controller
        self.quality = quality
        self.settings = Settings(sample_rate=sample_rate, source=quality.source, updates=quality.updates)
        self.sample_rate = sample_rate
        self.speaker = Speaker(language, quality.f0_hz, controller.phones)

    def render(self, utterance: Utterance) -> Floats:
        length = round(utterance.duration_s * self.sample_rate)
        return synthesise(self.frames(utterance), self.settings, length=length)

    def frames(self, utterance: Utterance) -> Frames:
        """Return what the synthesiser is given for `utterance`."""
        return self._finished(self.controller.frames(utterance), utterance)

    def explain(self, utterance: Utterance) -> Explanation:
        """Return those frames, where each phone's phases lie in them, and the rules that fired."""
        explanation = self.controller.explain(utterance)
        return dataclasses.replace(explanation, frames=self._finished(explanation.frames, utterance))

    def closures_s(self, utterance: Utterance) -> Doubles:
        """Return the pitch marks of what `render` gives: the glottal closure of each voiced cycle."""
        return closures_s(self.frames(utterance), self.settings)

    def _finished(self, frames: Frames, utterance: Utterance) -> Frames:
        points = np.fromiter(chain.from_iterable(utterance.pitch or [(0, self.quality.f0_hz)]), np.float64)
        f0_hz = np.interp(frames.times_s, points[::2], points[1::2])
        frames["F0"] = np.minimum(np.maximum(f0_hz, PARAMETERS["F0"].low), PARAMETERS["F0"].high)
        colour(frames, self.quality, utterance)
        fit_to_rate(frames, self.sample_rate)
        return frames


class KlattEngine(FormantEngine):
    """Speaks by a language's tables of targets and rules."""

    def __init__(
        self, language: str = "ro", *, quality: VoiceQuality = PRESETS["male"], sample_rate: int = SAMPLE_RATE
    ) -> None:
        super().__init__(_rule_controller(language), language, quality=quality, sample_rate=sample_rate)


def _rule_controller(language: str) -> RuleController:
    """A language with a table of segments is spoken by concatenating them."""
    folders = table_folders(language)
    tables = Tables(folders)
    if not (lines := list(read_layers(folders, "segments.txt"))):
        return RuleController(tables)
    from romvox.formant.rules.segment_controller import SegmentController
    from romvox.formant.rules.segments import Thesaurus

    return SegmentController(tables, Thesaurus(lines, tables.phones))
