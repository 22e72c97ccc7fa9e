"""The features engine: an articulator and a speaker's mapping in front of the Klatt synthesiser."""

import os
from itertools import pairwise

from romvox.formant.control import Explanation, Firing, Segment
from romvox.formant.engine import SAMPLE_RATE, FormantEngine
from romvox.formant.features.acoustics import to_frames
from romvox.formant.features.articulator import Articulator
from romvox.formant.features.mapping import FeatureMapping, load_mapping
from romvox.formant.features.names import FEATURES
from romvox.formant.klatt.frames import STEP_S, Frames
from romvox.formant.quality import VoiceQuality
from romvox.utterance import Utterance


class FeatureController:
    def __init__(self, mapping: FeatureMapping, precision: float = 1.0) -> None:
        self.mapping = mapping
        self.articulator = Articulator(precision)

    @property
    def phones(self) -> frozenset[str]:
        return frozenset(self.articulator.tables.phones)

    def frames(self, utterance: Utterance) -> Frames:
        return to_frames(self.articulator.tracks(utterance), self.mapping)

    def explain(self, utterance: Utterance) -> Explanation:
        if not utterance.phones:
            return Explanation(self.frames(utterance), (), ())
        score = self.articulator.score(utterance)
        segments, firings = [], []
        for index, (start, end) in enumerate(pairwise(score.edges)):
            phone, name = score.phones[index], score.names[index]
            label = ".".join(filter(None, name))
            segments.append(Segment(phone, label, start * STEP_S, end * STEP_S))
            values = zip(FEATURES, score.targets[index], strict=True)
            target = ", ".join(f"{feature} = {value:.2g}" for feature, value in values if value)
            firings.append(Firing(phone, "features", f"{label}: {target}"))
            for row in self.articulator.tables.joining(score.names[index - 1], name) if index else ():
                if row:
                    origin = "features/" + os.path.basename(row.line.origin)  # noqa: PTH119 (FILE:LINE is no path)
                    firings.append(Firing(phone, "transition", " ".join(row.line.words), origin))
        return Explanation(self.frames(utterance), tuple(segments), tuple(dict.fromkeys(firings)))


class FeatureEngine(FormantEngine):
    """Speaks as the speaker whose mapping `voice` names, unless `quality` gives another pitch and size."""

    controller: FeatureController

    def __init__(
        self,
        language: str = "ro",
        mapping: FeatureMapping | None = None,
        *,
        voice: FeatureMapping | str | os.PathLike[str] | None = None,  # MOVED
        precision: float = 1.0,
        quality: VoiceQuality | None = None,
        sample_rate: int = SAMPLE_RATE,
    ) -> None:
        mapping = mapping or (voice if isinstance(voice, FeatureMapping) else load_mapping(voice))  # MOVED
        controller = FeatureController(mapping, precision)
        super().__init__(controller, language, quality=quality or mapping.quality, sample_rate=sample_rate)
