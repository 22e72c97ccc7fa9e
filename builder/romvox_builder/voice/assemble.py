"""Turn measured phones into a voice's decomposed speech and its table of units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.spectra import Frames, cepstra
from romvox.phones import PAUSE
from romvox_builder.analysis.decompose import DecompositionSettings, decompose
from romvox_builder.voice.echo import echo_strength, remove_echo
from romvox_builder.voice.excerpts import excerpt, joined, margin
from romvox_builder.voice.grade import grade
from romvox_builder.voice.prune import choose
from romvox_builder.voice.settings import BuildSettings
from romvox_builder.voice.takes import Take
from romvox_builder.voice.timbre import corrections_db, equalise, polarities, silences_s
from romvox_builder.voice.tokens import Tokens
from romvox_builder.voice.workers import Workers
from romvox_inventory import schema
from romvox_inventory.decomposition import Decomposition
from romvox_inventory.voice import Units

VOWEL_LEVEL = 0.1  # RMS of an ordinary vowel, which leaves room for the peaks
EDGE_CEPSTRA = 16
EDGE_FLOOR_DB = -50.0  # a join between sounds quieter than this is not heard
EDGE_SCALE = 0.1  # join cost for a dB of difference
BYTES_PER_UNIT = 50 + 8 * EDGE_CEPSTRA
BYTES_PER_CYCLE = 36
FILE_OVERHEAD_BYTES = 60_000
TRIAL_TAKES = 8  # decomposed beforehand, to learn how large a second of voiced speech comes out


@dataclass(frozen=True, slots=True)
class _Cutting:
    """All that a worker needs to cut one take."""

    take: Take
    scale: float
    echo: float
    sample_rate: int
    settings: DecompositionSettings
    f0_hz: float
    centres_s: NDArray[np.float64]
    gains_db: Frames
    silences_s: NDArray[np.float64]
    spans: NDArray[np.int64]  # (n, 2) start and end of each excerpt


def _decomposed(job: _Cutting) -> Decomposition:
    samples = remove_echo(job.take.samples(), job.sample_rate, job.echo)
    samples = equalise(samples, job.sample_rate, job.centres_s, job.gains_db, job.silences_s, job.f0_hz)
    return decompose(samples * job.scale, job.sample_rate, job.settings, cycles=job.take.cycles)


def _cut(job: _Cutting) -> list[Decomposition]:
    speech = _decomposed(job)
    return [excerpt(speech, start, end) for start, end in job.spans.tolist()]


class Assembly:
    """Grades the phones of a corpus, and cuts out the best."""

    def __init__(
        self,
        takes: Sequence[Take],
        tokens: Tokens,
        phones: Sequence[str],
        sample_rate: int,
        settings: BuildSettings,
    ) -> None:
        self._takes, self._tokens, self._sample_rate, self._settings = takes, tokens, sample_rate, settings
        self._phones = phones
        self._centres_s = tokens.centre_s
        self._silences_s = silences_s(tokens, phones)
        self._gains_db = corrections_db(tokens, phones)
        self._scales = VOWEL_LEVEL * polarities(np.array([take.pulse for take in takes]))
        self._echo = echo_strength([take.spectra_db for take in takes]) if settings.denoise else 0.0
        self._costs = grade(tokens, self._gains_db, phones)
        self._spans = np.rint(tokens.times_s * sample_rate).astype(np.int64)
        self.f0_hz = float(np.median(tokens.f0_hz[tokens.f0_hz > 0]))

    def cut(self, workers: Workers) -> tuple[tuple[str, ...], Decomposition, Units]:
        """Return as many of the best units as the size limit allows, with the phones that they index."""
        limit = self._settings.max_size_mb * 1e6 - FILE_OVERHEAD_BYTES - 40 * len(self._takes)
        sizes, room = self._estimated_sizes(), 0.98 * limit
        while True:
            kept = choose(self._tokens, self._costs, sizes, self.f0_hz, room, self._settings.max_candidates)
            speech, units = self._cut(kept, workers)
            size = _stored_size(speech, units)
            if size <= limit or room < 0.1 * limit:
                phones, units = _renumbered(self._phones, units)
                return phones, speech, units
            room = 0.98 * min(room, sizes[kept].sum()) * limit / size

    def _job(self, take: int, spans: NDArray[np.int64]) -> _Cutting:
        rows = slice(*np.searchsorted(self._tokens.take, [take, take + 1]))
        return _Cutting(
            self._takes[take],
            self._scales[take],
            self._echo,
            self._sample_rate,
            self._settings.decomposition,
            self.f0_hz,
            self._centres_s[rows],
            self._gains_db[rows],
            self._silences_s[rows],
            spans,
        )

    def _estimated_sizes(self) -> NDArray[np.float64]:
        tried = np.unique(np.linspace(0, len(self._takes) - 1, TRIAL_TAKES).astype(int)).tolist()
        trials = [_decomposed(self._job(take, np.zeros((0, 2), np.int64))) for take in tried]
        stored = sum(
            2 * len(trial.responses.samples) + BYTES_PER_CYCLE * len(trial.closures) for trial in trials
        )
        per_sample = stored / max(sum(float(trial.periods.sum()) for trial in trials), 1)
        lengths, voiced = np.diff(self._spans)[..., 0], self._tokens.voiced
        ringing = 0.6 * self._sample_rate / self.f0_hz
        return BYTES_PER_UNIT + voiced * (lengths + ringing) * per_sample + 2 * (1 - voiced) * lengths

    def _cut(self, kept: NDArray[np.bool_], workers: Workers) -> tuple[Decomposition, Units]:
        tokens = self._tokens
        token, half = np.nonzero(kept)
        take, (start, end) = tokens.take[token], self._spans[token, half].T
        opens = np.append(True, (take[1:] != take[:-1]) | (start[1:] != end[:-1]))
        spans = np.column_stack([start[opens], end[np.append(opens[1:], True)]])
        jobs = [self._job(each, spans[take[opens] == each]) for each in np.unique(take).tolist()]
        speech, origins = joined([part for parts in workers.map(_cut, jobs, "Cutting") for part in parts])
        shift = (origins + margin(self._sample_rate) - spans[:, 0])[np.cumsum(opens) - 1]
        edges_db = np.maximum(self._corrected_edges_db()[token, half], EDGE_FLOOR_DB)
        columns = {
            "phone": tokens.phone[token],
            "half": half,
            "before": tokens.before[token],
            "after": tokens.after[token],
            "stressed": tokens.stressed[token],
            "start": start + shift,
            "end": end + shift,
            "f0_hz": np.where(tokens.voiced >= 0.5, tokens.f0_hz, 0)[token, half],
            "cost": self._costs[token, half],
            "edges": EDGE_SCALE * cepstra(edges_db, EDGE_CEPSTRA),
            "recording": take,
            "recording_start_s": tokens.times_s[token, half, 0],
        }
        return speech, Units(
            **{name: columns[name].astype(kind) for name, kind in schema.UNIT_COLUMNS.items()}
        )

    def _corrected_edges_db(self) -> Frames:
        gains, take = self._gains_db, self._tokens.take
        between = np.where((take[1:] == take[:-1])[:, None], (gains[1:] - gains[:-1]) / 2, 0)
        edges_db = self._tokens.edges_db + gains[:, None, None]
        edges_db[1:, 0, 0] -= between
        edges_db[:-1, 1, 1] += between
        return edges_db


def _renumbered(phones: Sequence[str], units: Units) -> tuple[tuple[str, ...], Units]:
    """Leave out the phones that have no unit. As a neighbour, such a phone counts as a pause."""
    kept = np.union1d(units.phone, [phones.index(PAUSE)])
    numbers = np.full(len(phones), np.searchsorted(kept, phones.index(PAUSE)), np.int16)
    numbers[kept] = np.arange(len(kept))
    renumbered = replace(
        units, phone=numbers[units.phone], before=numbers[units.before], after=numbers[units.after]
    )
    return tuple(phones[number] for number in kept), renumbered


def _stored_size(speech: Decomposition, units: Units) -> int:
    samples = speech.responses.samples.nbytes + speech.remainder.samples.nbytes
    return (
        samples
        + BYTES_PER_CYCLE * (len(speech.responses) + len(speech.remainder))
        + BYTES_PER_UNIT * len(units)
    )
