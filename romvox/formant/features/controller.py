"""The features engine: an articulator and a speaker's mapping in front of the Klatt synthesiser."""

from itertools import pairwise

from romvox.errors import RomvoxError
from romvox.formant.control import FiredRule, FrameExplanation, PhaseSpan, fired_rule
from romvox.formant.engine import SAMPLE_RATE, FormantEngine
from romvox.formant.features.articulator import Articulator
from romvox.formant.features.mapping import FeatureMapping, to_frames
from romvox.formant.features.tables import FEATURES
from romvox.formant.klatt.frames import STEP_S, Frames
from romvox.formant.quality import VoiceQuality
from romvox.utterance import Utterance


class FeatureController:
    """A `Controller` that turns the articulator's features into frames, by a speaker's mapping."""

    performer = None

    def __init__(self, mapping: FeatureMapping, precision: float = 1.0) -> None:
        self.mapping = mapping
        self.articulator = Articulator(precision)

    @property
    def phones(self) -> frozenset[str]:
        return frozenset(self.articulator.tables.phones)

    def frames(self, utterance: Utterance) -> Frames:
        return to_frames(self.articulator.tracks(utterance), self.mapping)

    def explain(self, utterance: Utterance) -> FrameExplanation:
        if not utterance.phones:
            return FrameExplanation(self.frames(utterance), (), ())
        score = self.articulator.score(utterance)
        segments, firings = [], []
        for index, (start, end) in enumerate(pairwise(score.edges)):
            phone, name = score.phones[index], score.names[index]
            label = ".".join(filter(None, name))
            segments.append(PhaseSpan(phone, label, start * STEP_S, end * STEP_S))
            values = zip(FEATURES, score.targets[index], strict=True)
            target = ", ".join(f"{feature} = {value:.2g}" for feature, value in values if value)
            firings.append(FiredRule(phone, "features", f"{label}: {target}"))
            if index:
                rows = self.articulator.tables.transitions_between(score.names[index - 1], name)
                firings += [fired_rule(phone, "transition", row.line) for row in rows if row]
        return FrameExplanation(self.frames(utterance), tuple(segments), tuple(dict.fromkeys(firings)))


class FeatureEngine(FormantEngine):
    """Speaks as the speaker of `mapping`, unless `quality` gives another pitch and size.

    `language` is the language's code, and `precision` is the `Articulator`'s.
    """

    controller: FeatureController

    def __init__(
        self,
        language: str,
        mapping: FeatureMapping,
        *,
        precision: float = 1.0,
        quality: VoiceQuality | None = None,
        sample_rate: int = SAMPLE_RATE,
    ) -> None:
        if quality and quality.jitca:
            raise RomvoxError("jitca is for the klatt engine: the features engine has no fuzzy rules")
        controller = FeatureController(mapping, precision)
        super().__init__(controller, language, quality=quality or mapping.quality, sample_rate=sample_rate)
