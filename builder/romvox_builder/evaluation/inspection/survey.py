"""The facts about a voice that its builder wants to know."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from romvox.phones import PAUSE
from romvox_builder.prompts.diphones import Diphone, diphone_name, diphone_shares
from romvox_inventory import Voice

LISTED = 15  # of the gaps and of the weak units


@dataclass(frozen=True, slots=True)
class Take:
    """One recorded candidate for a diphone."""

    diphone: Diphone
    start: int  # samples on the voice's timeline
    end: int
    cost: float  # that of its poorer half
    f0_hz: float  # 0 when unvoiced
    recording: str
    recording_start_s: float

    @property
    def source(self) -> str:
        return f"{self.recording} at {self.recording_start_s:.2f} s"


@dataclass(frozen=True, slots=True)
class Survey:
    voice: Voice
    size_bytes: int
    takes: Mapping[Diphone, list[Take]]  # best first
    shares: Mapping[Diphone, float]  # empty for a language whose diphones have not been counted

    def gaps(self) -> list[Diphone]:
        """Return the language's diphones that were never recorded, commonest first."""
        return [diphone for diphone in self.shares if diphone not in self.takes]

    def weakest(self) -> list[Take]:
        """Return the best takes of the diphones whose best is poorest: unit choice cannot avoid those."""
        return sorted((takes[0] for takes in self.takes.values()), key=lambda take: -take.cost)[:LISTED]

    def facts(self) -> dict[str, str]:
        voice = self.voice
        low_hz, high_hz = np.percentile(voice.sample_rate / voice.speech.periods, [5, 95])
        speech_s = (voice.units.end - voice.units.start).sum() / voice.sample_rate
        counts = [len(takes) for takes in self.takes.values()]
        return {
            "Name": voice.name,
            "Language": voice.language,
            "Credit": voice.credit or "not stated",
            "Licence": voice.licence or "not stated",
            "Size": f"{self.size_bytes / 1e6:.1f} MB: {speech_s:.0f} s of speech at {voice.sample_rate} Hz, "
            f"from {len(voice.recordings)} recordings",
            "Pitch range": f"{low_hz:.0f} to {high_hz:.0f} Hz in 90% of cycles, median {voice.f0_hz:.0f} Hz",
            "Phones": " ".join(phone for phone in voice.phones if phone != PAUSE),
            "Diphones": f"{len(counts)} recorded, in {sum(counts)} takes; {counts.count(1)} have only one",
            "Coverage": self._coverage(),
        }

    def _coverage(self) -> str:
        if not self.shares:
            pairs = len(self.voice.phones) ** 2 - 1
            return f"{len(self.takes) / pairs:.1%} of all {pairs} pairs of its phones"
        gaps, total = self.gaps(), len(self.shares)
        share = 1 - sum(self.shares[diphone] for diphone in gaps)
        return f"{share:.1%} of running text; {total - len(gaps)} of the language's {total} diphones"


def survey_voice(voice: Voice, size_bytes: int) -> Survey:
    units = voice.units

    def take(diphone: Diphone, row: int) -> Take:
        voiced_hz = [f0_hz for f0_hz in units.f0_hz[row : row + 2].tolist() if f0_hz]
        return Take(
            diphone,
            start=int(units.start[row]),
            end=int(units.end[row + 1]),
            cost=float(units.cost[row : row + 2].max()),
            f0_hz=sum(voiced_hz) / max(len(voiced_hz), 1),
            recording=voice.recordings[units.recording[row]],
            recording_start_s=float(units.recording_start_s[row]),
        )

    takes = {
        diphone: sorted((take(diphone, row) for row in rows), key=lambda take: take.cost)
        for diphone, rows in voice.diphones().items()
    }
    shares = diphone_shares(voice.language)
    # A corpus labelled in its own symbols cannot be held against a table in ours.
    if sum(shares.get(diphone, 0) > 0 for diphone in takes) < len(takes) / 2:
        shares = {}
    return Survey(voice, size_bytes, takes, shares)


def survey_lines(survey: Survey) -> list[str]:
    """Return the report as plain text."""
    lines = [f"{label + ':':13}{fact}" for label, fact in survey.facts().items()]
    if gaps := survey.gaps()[:LISTED]:
        lines += ["", "Commonest missing diphones (share of running text):"]
        lines += [f"  {diphone_name(diphone):8}{survey.shares[diphone]:.3%}" for diphone in gaps]
    lines += ["", "Weakest units (cost of the diphone's best take: 0 is best, 1 is doubtful):"]
    return lines + [f"  {diphone_name(t.diphone):8}{t.cost:.2f}  {t.source}" for t in survey.weakest()]
