"""Say a phrase as the recorded speaker would: predict it, choose units, and keep their own delivery.

The units keep their length where it is near the prediction. They keep their pitch too, bent only as far
as it takes to close the step at each join and to make questions and commas heard.
"""

from functools import cached_property

import numpy as np

from romvox.diphone import targets
from romvox.diphone.search import Widths
from romvox.diphone.selection import CostWeights, Selector
from romvox.diphone.targets import Effects, effect_shapes, learned_array, predict
from romvox.dsp.arrays import Doubles, Floats, Int32s, Mask
from romvox.engine import Cues, Performance, Phrasing
from romvox.errors import RomvoxError
from romvox.phones import PAUSE, is_vowel
from romvox_inventory.voice import Voice

# Where the fit of each voice's weights starts.
OWN = CostWeights(
    grade=1.5,
    stress=0.45,
    to_pause=0.3,
    from_pause=0.08,
    word_edge=0.4,
    length=1.3,
    pitch=5.0,
    level=0.4,
    spectrum=0.25,
    partner=8.0,
    beyond=0.25,
    join=1.1,
    join_pitch=6.0,
    join_slope=3.0,
    join_level=0.08,
    cut_within_phone=0.15,
    cut_between_phones=0.55,
)
WIDTHS = Widths(candidates=32, paths=16, margin=2.5)
FIRM_PITCH = 3.0  # how much more the pitch of a unit weighs where the pitch carries meaning

# A speaker runs together words that a listener knows. Units from elsewhere must mark the edges more plainly,
# so a word's first consonant and its last phone are wanted longer. These are natural logs.
WORD_START, WORD_END, WORD_TEMPO = 0.15, 0.1, -0.03
BOW_STEPS = np.array([1 / 3, 2 / 3])  # where in each half the contour follows the unit's own pitch
LARGEST_BOW = 0.1  # a natural log; more is a fault of the closures

LENGTH_BAND = 0.3  # a natural log: a phone this near its predicted length keeps its own
PITCH_BAND = 0.26  # the same, of its pitch; firmness narrows it
# What the contour is drawn to, against a weight of 1 for keeping the rise or fall within each unit.
OWN_PITCH_PULL = 0.8  # the units' own height
PREDICTED_PULL = 0.03
FIRM_PULL = 4.0  # the prediction, where the pitch carries meaning
UNVOICED_STIFFNESS = 0.15  # lower lets more of a step hide in a voiceless sound
WIDEST = 0.9  # a natural log: the contour strays no further from the median


def voice_key(voice: Voice) -> int:
    """Return a number by which an engine knows the units of its own voice."""
    return hash((len(voice.units), voice.speech.length, voice.f0_hz))


def learned_phrasing(voice: Voice) -> Phrasing:
    """Return the `Speaker.phrasing` of a voice that has learned its speaker's delivery."""
    shapes = zip(Phrasing._fields, ((2, 12), (2, 10), (2, 1)), strict=True)
    return Phrasing(*(learned_array(voice.learned, *each, voice.name) for each in shapes))


class Performer:
    """The `Speaker.performer` of a voice that has learned its speaker's delivery."""

    def __init__(self, voice: Voice, selector: Selector) -> None:
        shapes = effect_shapes(len(voice.phones))
        self.effects = Effects(*(learned_array(voice.learned, *each, voice.name) for each in shapes.items()))
        weights = learned_array(voice.learned, "weights", (len(OWN),), voice.name)
        self.weights = CostWeights(*np.abs(weights).tolist()).columns()
        self._selector, self._name, self._key = selector, voice.name, voice_key(voice)
        self._numbers = selector.numbers
        self._vowels = np.array([is_vowel(symbol) for symbol in selector.symbols])
        self._voice, self._voiced = voice, voice.units.f0_hz > 0

    @cached_property
    def _bows(self) -> Doubles:
        """How far each unit's pitch leaves the line between its edges. A draft voice is never asked."""
        units, speech = self._voice.units, self._voice.speech
        places = units.start[:, None] + (units.end - units.start)[:, None] * BOW_STEPS
        cycles = np.searchsorted(speech.closures, places).clip(max=len(speech.closures) - 1)
        periods, edges_hz = speech.periods[cycles], np.maximum(units.edge_f0_hz, 1)
        line = np.log(edges_hz) @ np.array([1 - BOW_STEPS, BOW_STEPS])
        bows = (np.log(speech.sample_rate / periods) - line).clip(-LARGEST_BOW, LARGEST_BOW)
        return np.where(np.abs(speech.closures[cycles] - places) < periods, bows, 0)

    def __call__(self, cues: Cues) -> Performance:
        phones, wanted = self.targets(cues)
        units = self.choose(phones, wanted, cues.firmness, self.weights)
        own = self._selector.features[targets.LENGTH : targets.LEVEL, units]
        halves_s = np.exp(own[0], dtype=np.float64)
        predicted_s = np.exp(wanted[..., targets.LENGTH]).sum(axis=1)
        excess = np.log(halves_s.sum(axis=1) / predicted_s)
        halves_s *= np.exp(excess.clip(-LENGTH_BAND, LENGTH_BAND) - excess)[:, None]
        voiced = self._voiced[units]
        voiced[[0, -1]] = False
        predicted, firmness = wanted[..., targets.PITCH].reshape(-1, 2).T, np.repeat(cues.firmness, 2)
        band = (PITCH_BAND * (1 - firmness)).astype(np.float32)
        near = own[1:].reshape(2, -1).clip(predicted - band, predicted + band)
        log_pitch = bent_contour(near, predicted, voiced.ravel(), firmness)
        log_pitch, rows = log_pitch.clip(-WIDEST, WIDEST), units.ravel()
        return Performance(halves_s, log_pitch, self._key, rows.tolist(), self._bows[rows])

    def targets(self, cues: Cues) -> tuple[Int32s, Floats]:
        """Return the numbers of the phones, and the features that are predicted for their halves."""
        try:
            phones = np.array([self._numbers[symbol] for symbol in cues.symbols], np.int32)
        except KeyError as error:
            raise RomvoxError(f"the voice {self._name} has no phone {error}") from None
        nearest, vowels = self._selector.nearest[phones], self._vowels[phones]
        wanted = predict(cues, nearest, vowels, self._numbers[PAUSE], self.effects)
        opens, closes = cues.word_edges.T
        longer = WORD_START * (opens & ~vowels) + WORD_END * closes + WORD_TEMPO
        wanted[..., targets.LENGTH] += longer[:, None]
        return phones, wanted

    def choose(
        self, phones: Int32s, wanted: Floats, firmness: Doubles, weights: Floats, avoided: range = range(0)
    ) -> Int32s:
        """Return the (n, 2) units for what `targets` gave, by `CostWeights.columns`."""
        by_half = np.tile(weights, (2 * len(phones), 1))
        by_half[:, targets.PITCH] *= np.repeat(1 + FIRM_PITCH * firmness, 2)[:, None]
        return self._selector.match(phones, wanted, by_half, WIDTHS, avoided)


def bent_contour(own: Floats, predicted: Floats, voiced: Mask, firmness: Doubles) -> Doubles:
    """Return the log pitch at the n + 1 edges of n halves, by least squares.

    `own` and `predicted` are (2, n), the log pitch at the start and the end of each.
    """
    stiffness = np.where(voiced, 1.0, UNVOICED_STIFFNESS)
    own_pull = OWN_PITCH_PULL * voiced
    predicted_pull = (PREDICTED_PULL + FIRM_PULL * firmness**3) * stiffness
    rise = stiffness * np.where(voiced, own[1] - own[0], predicted[1] - predicted[0])
    pulled = own_pull * own + predicted_pull * predicted
    weight = stiffness + own_pull + predicted_pull
    diagonal, sums = np.zeros((2, len(voiced) + 1))
    diagonal[:-1], sums[:-1] = weight, pulled[0] - rise
    diagonal[1:] += weight
    sums[1:] += pulled[1] + rise
    return _solve_chain(diagonal.tolist(), stiffness.tolist(), sums.tolist())


def _solve_chain(diagonal: list[float], links: list[float], sums: list[float]) -> Doubles:
    """Solve a tridiagonal system with `-links` beside its diagonal. Importing scipy would take longer."""
    for row, link in enumerate(links):
        share = link / diagonal[row]
        diagonal[row + 1] -= share * link
        sums[row + 1] += share * sums[row]
    sums[-1] /= diagonal[-1]
    for row in reversed(range(len(links))):
        sums[row] = (sums[row] + links[row] * sums[row + 1]) / diagonal[row]
    return np.array(sums)
