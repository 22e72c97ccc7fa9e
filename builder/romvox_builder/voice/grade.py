"""Judge how good an example of its phone each recorded half is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_softmax

from romvox.dsp.spectra import Frames, cepstra, level_db
from romvox.phones import PAUSE, SOUNDS, Manner
from romvox_builder.voice.timbre import typical
from romvox_builder.voice.tokens import Tokens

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
REJECTED = 3.0  # from this cost, a unit is kept only if its diphone has no other

SONORANTS = Manner.VOWEL, Manner.GLIDE, Manner.NASAL, Manner.LIQUID
ORDINARY_DIP_DB = 4.0
CLASSIFIER_CEPSTRA = 14
CLASSIFIER_SOFTNESS = 2.0  # neighbouring probes are not independent, so raw posteriors are too sure


def grade(tokens: Tokens, corrections_db: Frames, phones: Sequence[str]) -> NDArray[np.float64]:
    """Return the (tokens, 2) cost of each half."""
    pause = tokens.phone == phones.index(PAUSE)
    groups = tokens.phone.astype(int) * 2 + tokens.stressed
    log_duration = np.log(np.maximum(tokens.duration_s, 1e-3))
    level = level_db(tokens.spectrum_db)
    shape = cepstra(tokens.spectrum_db + corrections_db, CLASSIFIER_CEPSTRA)[:, 1:]
    distance = np.linalg.norm(shape - typical(shape, tokens.phone), axis=1)
    whole = (
        CONFUSION_COST * np.minimum(_confusion(tokens, corrections_db), 8)
        + DURATION_COST * (log_duration - typical(log_duration, groups)) ** 2
        + WEAKNESS_COST * np.maximum(typical(level, groups) - level - 2, 0)
        + OUTLIER_COST * np.maximum(distance / (typical(distance, tokens.phone) + 0.1) - 0.7, 0)
    )
    # A room rings on into a voiceless sound, which can make most examples seem voiced.
    voiceless = np.array([symbol in SOUNDS and not SOUNDS[symbol].voiced for symbol in phones])[
        tokens.phone, None
    ]
    usually_voiced = np.where(voiceless, 0, typical(tokens.voiced, tokens.phone))
    speech = (
        whole[:, None]
        + GAP_COST * _gaps_db(tokens, corrections_db, phones)
        + np.where(voiceless, ECHO_COST, VOICING_COST) * np.abs(tokens.voiced - usually_voiced)
        + IRREGULARITY_COST * usually_voiced * tokens.irregularity
    )
    edge_level = level_db(tokens.edges_db).mean(axis=2)
    silence = LOUD_PAUSE_COST * np.maximum(edge_level - typical(edge_level, tokens.phone), 0)
    return np.where(pause[:, None], silence, speech) + MISFIT_COST * _nearby_misfit(tokens, pause)[:, None]


def _gaps_db(tokens: Tokens, corrections_db: Frames, phones: Sequence[str]) -> NDArray[np.float64]:
    """Return how far each half dips below the quieter of its diphone's phones, if both are open."""
    open_sound = np.array([symbol in SOUNDS and SOUNDS[symbol].manner in SONORANTS for symbol in phones])
    levels = level_db(tokens.probes_db + corrections_db[:, None])
    usual = np.zeros(len(phones))
    usual[tokens.phone] = typical(levels[:, 2], tokens.phone)
    neighbours = np.column_stack([tokens.before, tokens.after])
    lowest = np.column_stack([levels[:, :3].min(axis=1), levels[:, 2:].min(axis=1)])
    dips = np.minimum(usual[tokens.phone, None], usual[neighbours]) - lowest - ORDINARY_DIP_DB
    return np.maximum(dips, 0) * (open_sound[tokens.phone, None] & open_sound[neighbours])


def _nearby_misfit(tokens: Tokens, pause: NDArray[np.bool_]) -> NDArray[np.float64]:
    usual = float(np.median(tokens.misfit[~pause])) + 0.05
    weights = np.array([0.1, 0.2, 0.4, 0.2, 0.1])
    padded = np.pad(np.where(pause, usual, tokens.misfit), 2, mode="edge")
    return np.maximum(np.convolve(padded, weights, "valid") / usual - 1, 0)


def _confusion(tokens: Tokens, corrections_db: Frames) -> NDArray[np.float64]:
    """Return the surprise of a linear discriminant, in nats, at each token being the phone it is."""
    features = cepstra(tokens.probes_db + corrections_db[:, None], CLASSIFIER_CEPSTRA).reshape(
        len(tokens), -1
    )
    features = np.column_stack([features, 4 * tokens.voiced])
    _, classes, counts = np.unique(tokens.phone, return_inverse=True, return_counts=True)
    means = np.array([features[classes == index].mean(axis=0) for index in range(len(counts))])
    residual = features - means[classes]
    covariance = residual.T @ residual / len(tokens) + 0.05 * np.eye(features.shape[1])
    directions = np.linalg.solve(covariance, means.T)
    scores = features @ directions - 0.5 * np.einsum("cf,fc->c", means, directions)
    return -log_softmax(scores / CLASSIFIER_SOFTNESS, axis=1)[np.arange(len(tokens)), classes]
