"""Formant engines: a controller, a voice quality and the synthesiser in a row."""

import dataclasses
import functools
from itertools import chain

import numpy as np

from romvox.dsp.arrays import Doubles, Floats
from romvox.engine import Speaker
from romvox.errors import RomvoxError, warn
from romvox.formant.control import Controller, FrameExplanation, on_chart
from romvox.formant.klatt.frames import PARAMETERS, Frames
from romvox.formant.klatt.synthesiser import KlattSettings, closures_s, synthesise
from romvox.formant.phonation import apply_quality, fit_to_rate
from romvox.formant.quality import PRESETS, VoiceQuality
from romvox.formant.rules.controller import RuleController
from romvox.formant.rules.tables import RuleTables
from romvox.formant.tables import read_layers, table_folders
from romvox.packs import Pack, load_pack
from romvox.utterance import Utterance

SAMPLE_RATE = 16_000
CONTOURS = "contours.txt"
JITCA = "jitca.txt"  # the targets that `VoiceQuality.jitca` selects


class FormantEngine:
    """An `Engine` that sounds a controller's frames, for the language whose code is `language`."""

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
        self.settings = KlattSettings(sample_rate=sample_rate, source=quality.source, updates=quality.updates)
        self.sample_rate = sample_rate
        self.speaker = Speaker(language, quality.f0_hz, controller.phones, performer=controller.performer)
        self._warn_once = functools.cache(warn)  # and not once a phrase

    def render(self, utterance: Utterance) -> Floats:
        """Return the samples of `utterance`, between -1 and 1."""
        length = round(utterance.duration_s * self.sample_rate)
        return synthesise(self.frames(utterance), self.settings, length=length, report=self._warn_once)

    def frames(self, utterance: Utterance) -> Frames:
        """Return the synthesiser's input for `utterance`, with its pitch and the voice quality."""
        utterance, _ = on_chart(utterance)
        return self._finished(self.controller.frames(utterance), utterance)

    def explain(self, utterance: Utterance) -> FrameExplanation:
        """Return those frames, where each phone's phases lie in them, and the rules that fired."""
        utterance, owners = on_chart(utterance)
        explanation = self.controller.explain(utterance)
        return FrameExplanation(
            self._finished(explanation.frames, utterance),
            tuple(dataclasses.replace(each, phone=owners[each.phone]) for each in explanation.segments),
            tuple(dataclasses.replace(each, phone=owners[each.phone]) for each in explanation.firings),
        )

    def closures_s(self, utterance: Utterance) -> Doubles:
        """Return the pitch marks of what `render` gives: the glottal closure of each voiced cycle."""
        return closures_s(self.frames(utterance), self.settings)

    def _finished(self, frames: Frames, utterance: Utterance) -> Frames:
        """Add the pitch and the voice quality to a controller's frames."""
        points = np.fromiter(chain.from_iterable(utterance.pitch or [(0, self.quality.f0_hz)]), np.float64)
        f0_hz = np.interp(frames.times_s, points[::2], points[1::2])
        frames["F0"] = np.minimum(np.maximum(f0_hz, PARAMETERS["F0"].low), PARAMETERS["F0"].high)
        apply_quality(frames, self.quality, utterance)
        fit_to_rate(frames, self.sample_rate)
        return frames


class KlattEngine(FormantEngine):
    """Speaks by the targets and rules of the language with the code `language`, or of the default one."""

    def __init__(
        self,
        language: str | None = None,
        *,
        quality: VoiceQuality = PRESETS["male"],
        sample_rate: int = SAMPLE_RATE,
    ) -> None:
        pack = load_pack(language)
        controller = _rule_controller(pack, quality.jitca)
        super().__init__(controller, pack.code, quality=quality, sample_rate=sample_rate)


def _rule_controller(pack: Pack, jitca: bool) -> RuleController:
    """A language with a table of segments is spoken by concatenating them."""
    folders = table_folders(pack)
    if jitca and not any((folder / JITCA).exists() for folder in folders):
        raise RomvoxError(f"jitca selects rules for Romanian, and the language {pack.code!r} has no {JITCA}")
    tables = RuleTables(folders, [JITCA] if jitca else [])
    contours = [list(read_layers([folder], CONTOURS)) for folder in folders]
    if not (lines := list(read_layers(folders, "segments.txt"))):
        for line in chain.from_iterable(contours):
            raise line.error("contours are for a language that has a segments.txt")
        return RuleController(tables)
    from romvox.formant.rules.concatenation import SegmentController, Thesaurus

    thesaurus = Thesaurus(lines, tables.phones)
    for count, rows in enumerate(contours, 1):
        if rows:
            is_top = not any(folder.exists() for folder in folders[count:])
            thesaurus.add_contours(rows, tables if is_top else RuleTables(folders[:count]))
    return SegmentController(tables, thesaurus)
