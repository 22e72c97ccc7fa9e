"""Keep the best of a corpus: `grade` gives each recorded half a cost, and `prune` keeps the cheap ones.

The cost is also stored with the unit, where it counts against it in unit selection.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.special import log_softmax

from romvox.dsp.arrays import Doubles, Floats, Int64s, Mask
from romvox.dsp.spectra import cepstra, level_db
from romvox.phones import PAUSE, Manner, known_sounds
from romvox_builder.voice.measurement import PhoneTokens, group_medians
from romvox_inventory.schema import MAX_PHONES, MAX_UNIT_S

# What each fault costs. A total of 1 is a doubtful unit.
CONFUSION_COST = 0.25  # a nat of surprise that this is its phone
MISFIT_COST = 0.15  # a multiple of the usual misfit in alignment, its neighbours' included
DURATION_COST = 0.5  # a squared natural log of its length against the usual
VOICING_COST = 1.5  # being voiced where its phone is not, or the other way round
ECHO_COST = 0.3  # the same, of a sound known to be voiceless
GAP_COST = 0.08  # a dB by which the sound dips between two open sounds: a glottal stop or a hidden pause
IRREGULARITY_COST = 2.0  # creak, breath or wrong closures
WEAKNESS_COST = 0.04  # a dB under the usual level, since raising it raises the noise
LOUD_PAUSE_COST = 0.05  # a dB over the usual level: a breath, a click or a piece of speech
OUTLIER_COST = 0.3  # a multiple of the usual distance from its phone's spectrum

SONORANTS = Manner.VOWEL, Manner.GLIDE, Manner.NASAL, Manner.LIQUID
ORDINARY_DIP_DB = 4.0  # a dip no deeper than this is no gap
CLASSIFIER_CEPSTRA = 14  # more would begin to tell pitches apart, and not phones
CLASSIFIER_SOFTNESS = 2.0  # neighbouring probes are not independent, so raw posteriors are too sure

REJECTED = 3.0  # from this cost, a unit is kept only if its diphone has no other
PITCH_COST = 2.0  # an octave from the speaker's median, since that far a unit will have to be moved
SAMENESS_COST = 0.35  # for each kept candidate with the same stress and the same sound beyond it
# Candidates go to a diphone in proportion to its count in the corpus, raised to this power.
FREQUENCY_POWER = 0.7
MIN_HALF_S = 0.004  # a shorter half holds less than a cycle


def grade(tokens: PhoneTokens, gains_db: Floats, phones: Sequence[str]) -> Doubles:
    """Return the (tokens, 2) cost of each half as an example of its phone: 0 is best, and 1 is doubtful.

    `gains_db` is (tokens, BANDS), the equalisation that each will get. `phones` are the symbols.
    """
    pause = tokens.phone == phones.index(PAUSE)
    groups = tokens.phone.astype(int) * 2 + tokens.stressed
    log_duration = np.log(np.maximum(tokens.duration_s, 1e-3))
    level = level_db(tokens.spectrum_db)
    shape = cepstra(tokens.spectrum_db + gains_db, CLASSIFIER_CEPSTRA)[:, 1:]
    distance = np.linalg.norm(shape - group_medians(shape, tokens.phone), axis=1)
    whole = (
        CONFUSION_COST * np.minimum(_confusion(tokens, gains_db), 8)
        + DURATION_COST * (log_duration - group_medians(log_duration, groups)) ** 2
        + WEAKNESS_COST * np.maximum(group_medians(level, groups) - level - 2, 0)
        + OUTLIER_COST * np.maximum(distance / (group_medians(distance, tokens.phone) + 0.1) - 0.7, 0)
    )
    # A room rings on into a voiceless sound, which can make most examples seem voiced.
    sounds = known_sounds(phones)
    voiceless = np.array([symbol in sounds and not sounds[symbol].voiced for symbol in phones])
    voiceless = voiceless[tokens.phone, None]
    usually_voiced = np.where(voiceless, 0, group_medians(tokens.voiced, tokens.phone))
    speech = (
        whole[:, None]
        + GAP_COST * _gaps_db(tokens, gains_db, phones)
        + np.where(voiceless, ECHO_COST, VOICING_COST) * np.abs(tokens.voiced - usually_voiced)
        + IRREGULARITY_COST * usually_voiced * tokens.irregularity
    )
    edge_level = level_db(tokens.edges_db).mean(axis=2)
    silence = LOUD_PAUSE_COST * np.maximum(edge_level - group_medians(edge_level, tokens.phone), 0)
    return np.where(pause[:, None], silence, speech) + MISFIT_COST * _nearby_misfit(tokens, pause)[:, None]


def _gaps_db(tokens: PhoneTokens, gains_db: Floats, phones: Sequence[str]) -> Doubles:
    """Return how far each half dips below the quieter of its diphone's phones, if both are open."""
    sounds = known_sounds(phones)
    open_sound = np.array([symbol in sounds and sounds[symbol].manner in SONORANTS for symbol in phones])
    levels = level_db(tokens.probes_db + gains_db[:, None])
    usual = np.zeros(len(phones))
    usual[tokens.phone] = group_medians(levels[:, 2], tokens.phone)
    neighbours = np.column_stack([tokens.before, tokens.after])
    lowest = np.column_stack([levels[:, :3].min(axis=1), levels[:, 2:].min(axis=1)])
    dips = np.minimum(usual[tokens.phone, None], usual[neighbours]) - lowest - ORDINARY_DIP_DB
    return np.maximum(dips, 0) * (open_sound[tokens.phone, None] & open_sound[neighbours])


def _nearby_misfit(tokens: PhoneTokens, pause: Mask) -> Doubles:
    usual = float(np.median(tokens.misfit[~pause])) + 0.05
    weights = np.array([0.1, 0.2, 0.4, 0.2, 0.1])
    padded = np.pad(np.where(pause, usual, tokens.misfit), 2, mode="edge")
    return np.maximum(np.convolve(padded, weights, "valid") / usual - 1, 0)


def _confusion(tokens: PhoneTokens, gains_db: Floats) -> Doubles:
    """Return the surprise of a linear discriminant, in nats, at each token being the phone it is."""
    features = cepstra(tokens.probes_db + gains_db[:, None], CLASSIFIER_CEPSTRA).reshape(len(tokens), -1)
    features = np.column_stack([features, 4 * tokens.voiced])
    _, classes, counts = np.unique(tokens.phone, return_inverse=True, return_counts=True)
    means = np.array([features[classes == index].mean(axis=0) for index in range(len(counts))])
    residual = features - means[classes]
    covariance = residual.T @ residual / len(tokens) + 0.05 * np.eye(features.shape[1])
    directions = np.linalg.solve(covariance, means.T)
    scores = features @ directions - 0.5 * np.einsum("cf,fc->c", means, directions)
    return -log_softmax(scores / CLASSIFIER_SOFTNESS, axis=1)[np.arange(len(tokens)), classes]


def usable_halves(tokens: PhoneTokens) -> Mask:
    """Return which of the (tokens, 2) halves have a length that a unit can have."""
    lengths_s = np.diff(tokens.times_s)[..., 0]
    return (lengths_s >= MIN_HALF_S) & (lengths_s < MAX_UNIT_S)


def most_candidates(tokens: PhoneTokens) -> int:
    """Return how often the commonest diphone was recorded."""
    return int(np.unique(tokens.phone.astype(int) * MAX_PHONES + tokens.after, return_counts=True)[1].max())


def prune(
    tokens: PhoneTokens,
    costs: Doubles,
    sizes_bytes: Doubles,
    max_bytes: float,
    max_candidates: int,
    uses: Int64s | None = None,
) -> Mask:
    """Return which of the (tokens, 2) halves to keep, given their `costs` from `grade` and their sizes.

    Every phone keeps both its halves. Then every diphone gets its best candidate. What room is left goes
    to those with the most `uses` in running text for their size, and then to further candidates of the
    frequent diphones, up to `max_candidates` of each.
    """
    usable, f0_hz = usable_halves(tokens), tokens.median_f0_hz()
    pair_uses = np.zeros(len(tokens) - 1) if uses is None else uses[:-1, 1] + uses[1:, 0]
    worth = pair_uses / (sizes_bytes[:-1, 1] + sizes_bytes[1:, 0])
    rejected = np.maximum(costs[:-1, 1], costs[1:, 0]) >= REJECTED
    octaves = np.abs(np.log2(np.where(tokens.f0_hz > 0, tokens.f0_hz, f0_hz) / f0_hz))
    costs = np.where(usable, costs + PITCH_COST * octaves * tokens.voiced, np.inf)
    pair_costs = costs[:-1, 1] + costs[1:, 0] - np.log1p(pair_uses)
    pair_costs[tokens.take[:-1] != tokens.take[1:]] = np.inf
    by_diphone = defaultdict(list)
    for row in np.flatnonzero(np.isfinite(pair_costs)).tolist():
        by_diphone[tokens.phone[row], tokens.phone[row + 1]].append(row)
    ranked = [
        (rank > 0, -worth[row], (rank + 1) * np.exp(cost / 2) / len(rows) ** FREQUENCY_POWER, row)
        for rows in by_diphone.values()
        for rank, (row, cost) in enumerate(_varied(rows, pair_costs, tokens, max_candidates))
        if rank == 0 or not rejected[row]
    ]
    rows = np.array([row for *_, row in sorted(ranked)], int)
    rows = rows[np.cumsum(sizes_bytes[rows, 1] + sizes_bytes[rows + 1, 0]) <= max_bytes]
    kept = np.zeros_like(usable)
    kept[rows, 1] = kept[rows + 1, 0] = True
    for phone in np.unique(tokens.phone):
        own = np.flatnonzero(tokens.phone == phone)
        for half in np.flatnonzero(~kept[own].any(axis=0) & usable[own].any(axis=0)):
            kept[own[costs[own, half].argmin()], half] = True
    return kept


def _varied(rows: list[int], costs: Doubles, tokens: PhoneTokens, count: int) -> list[tuple[int, float]]:
    """Return up to `count` rows with their costs, best first, preferring contexts not yet covered."""
    left: Counter[tuple[int, ...]] = Counter()
    right: Counter[tuple[int, ...]] = Counter()
    varied = []
    for row in sorted(rows, key=costs.__getitem__):
        before, after = (
            (tokens.stressed[row], tokens.before[row]),
            (tokens.stressed[row + 1], tokens.after[row + 1]),
        )
        varied.append((costs[row] + SAMENESS_COST * np.log1p(left[before] + right[after]), row))
        left[before] += 1
        right[after] += 1
    return [(row, costs[row]) for _, row in sorted(varied)[:count]]
