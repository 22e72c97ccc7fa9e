"""Train and save the network that romvox/languages/ro/network.py reads, for tools/fit_ro_diacritics.py."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from romvox.dsp.arrays import Floats
from romvox.languages.ro.network import STEPS_A_UNIT, load_network, lstm_step, network_file
from romvox.languages.ro.weights import keys_of

WIDTH, STATE = 48, 64  # of a word's vector, and of each LSTM
FEWEST = 12  # uses of a trait that gets a vector; fewer make the file larger
BATCH_WORDS, RATE = 1000, 0.004
TRAIT_DROPOUT, DROPOUT = 0.15, 0.2


class Question(NamedTuple):
    """A word whose right candidate is known."""

    index: int
    candidates: Sequence[Sequence[str]]  # the traits of each
    right: int
    weight: float


class Example(NamedTuple):
    """A sentence."""

    words: Sequence[Sequence[str]]  # the traits of each
    questions: Sequence[Question]


class Batch(NamedTuple):
    """Sentences of one length. Both matrices have a column for each of `rows`."""

    length: int
    rows: np.ndarray  # of the table of vectors
    words: sparse.csr_array
    candidates: sparse.csr_array
    places: np.ndarray  # each question's word
    starts: np.ndarray  # each question's first candidate
    right: np.ndarray
    weights: np.ndarray


def batch_of(examples: Sequence[Example], numbers: dict[str, int]) -> Batch:
    length = len(examples[0].words)
    asked = [(at * length + each.index, each) for at, one in enumerate(examples) for each in one.questions]
    lists = [traits for one in examples for traits in one.words]
    count = len(lists)
    lists += [traits for _, each in asked for traits in each.candidates]
    known = [[numbers[trait] for trait in traits if trait in numbers] for traits in lists]
    rows, columns = np.unique([number for each in known for number in each], return_inverse=True)
    ends = np.cumsum([0, *map(len, known)])
    matrix = sparse.csr_array((np.ones(len(columns), np.float32), columns, ends))
    starts = np.cumsum([0, *(len(each.candidates) for _, each in asked[:-1])])
    right = starts + [each.right for _, each in asked]
    places, weights = np.array([at for at, _ in asked]), np.array([each.weight for _, each in asked])
    return Batch(length, rows, matrix[:count], matrix[count:], places, starts, right, weights)


def batches(
    examples: Sequence[Example], numbers: dict[str, int], rng: np.random.Generator
) -> Iterator[Batch]:
    by_length: dict[int, list[Example]] = {}
    for at in rng.permutation(len(examples)):
        by_length.setdefault(len(examples[at].words), []).append(examples[at])
    for length, group in by_length.items():
        size = max(1, BATCH_WORDS // length)
        yield from (batch_of(group[at : at + size], numbers) for at in range(0, len(group), size))


def gradients(
    model: dict[str, Floats], batch: Batch, rng: np.random.Generator
) -> tuple[float, dict[str, Floats]]:
    """Return a batch's loss and its gradients, by backpropagation through time. Time is the second axis."""

    def mask(shape: tuple[int, ...], share: float) -> Floats:
        return (rng.random(shape, np.float32) > share) / np.float32(1 - share)

    words = batch.words.copy()
    words.data *= mask(words.data.shape, TRAIT_DROPOUT)
    table, length = model["vectors"][batch.rows], batch.length
    word_mask = mask((words.shape[0], WIDTH), DROPOUT)
    forwards = (words @ table * word_mask).reshape(-1, length, WIDTH).swapaxes(0, 1)
    count = forwards.shape[1]
    both = np.stack([forwards, forwards[::-1]]).reshape(2, -1, WIDTH)
    inputs = (both @ model["input"] + model["bias"]).reshape(2, length, count, -1)
    states, cells = np.zeros((2, 2, length + 1, count, STATE), np.float32)
    gates = np.empty_like(inputs)
    for at in range(length):
        summed = inputs[:, at] + states[:, at] @ model["recurrent"]
        states[:, at + 1], cells[:, at + 1], gates[:, at] = lstm_step(summed, cells[:, at])

    sentence, place = np.divmod(batch.places, length)
    state_mask = mask((len(place), 2 * STATE), DROPOUT)
    read = np.hstack([states[0, place + 1, sentence], states[1, length - place, sentence]]) * state_mask
    candidates = batch.candidates @ table
    question = np.repeat(np.arange(len(place)), np.diff([*batch.starts, len(candidates)]))
    wanted = (read @ model["output"])[question]
    scores = (wanted * candidates).sum(axis=1)
    scores -= np.logaddexp.reduceat(scores, batch.starts)[question]
    slopes = np.exp(scores)
    slopes[batch.right] -= 1
    slopes = (slopes * batch.weights[question]).astype(np.float32)[:, None]

    d_wanted = np.add.reduceat(slopes * candidates, batch.starts)
    d_read = d_wanted @ model["output"].T * state_mask
    d_states = np.zeros_like(states)
    d_states[0, place + 1, sentence], d_states[1, length - place, sentence] = np.hsplit(d_read, 2)
    d_inputs, d_cell, back = np.empty_like(inputs), np.float32(0), model["recurrent"].swapaxes(1, 2).copy()
    for at in reversed(range(length)):
        new, admit, keep, show = np.split(gates[:, at], 4, axis=-1)
        d_state, squashed = d_states[:, at + 1], np.tanh(cells[:, at + 1])
        d_cell = d_cell + d_state * show * (1 - squashed * squashed)
        parts = (
            d_cell * admit * (1 - new * new),
            d_cell * new * 2 * admit * (1 - admit),
            d_cell * cells[:, at] * 2 * keep * (1 - keep),
            d_state * squashed * 2 * show * (1 - show),
        )
        d_inputs[:, at] = np.concatenate(parts, axis=-1)
        d_states[:, at] += d_inputs[:, at] @ back
        d_cell = d_cell * keep
    d_inputs = d_inputs.reshape(2, length * count, -1)
    d_both = (d_inputs @ model["input"].swapaxes(1, 2)).reshape(2, length, count, WIDTH)
    d_words = (d_both[0] + d_both[1, ::-1]).swapaxes(0, 1).reshape(-1, WIDTH) * word_mask
    return -float(batch.weights @ scores[batch.right]), {
        "vectors": words.T @ d_words + batch.candidates.T @ (slopes * wanted),
        "input": both.swapaxes(1, 2) @ d_inputs,
        "bias": d_inputs.sum(axis=1, keepdims=True),
        "recurrent": states[:, :-1].reshape(2, -1, STATE).swapaxes(1, 2) @ d_inputs,
        "output": read.T @ d_wanted,
    }


def first_model(traits: int, rng: np.random.Generator) -> dict[str, Floats]:
    spreads = {
        "vectors": ((traits, WIDTH), 0.01),
        "input": ((2, WIDTH, 4 * STATE), 0.1),
        "bias": ((2, 1, 4 * STATE), 0.0),
        "recurrent": ((2, STATE, 4 * STATE), 0.06),
        "output": ((2 * STATE, WIDTH), 0.1),
    }
    return {
        name: rng.normal(0, spread, shape).astype(np.float32) for name, (shape, spread) in spreads.items()
    }


def train(name: str, examples: Sequence[Example], passes: int) -> None:
    """Fit a network by Adam, at a rate that falls to nothing, and write it."""
    counts = Counter(trait for example in examples for traits in example.words for trait in traits)
    asked = (question for example in examples for question in example.questions)
    counts.update(trait for question in asked for traits in question.candidates for trait in traits)
    numbers = {trait: at for at, trait in enumerate(t for t, count in counts.items() if count >= FEWEST)}
    rng = np.random.default_rng(0)
    ready, model = list(batches(examples, numbers, rng)), first_model(len(numbers), rng)
    means, powers = ({key: np.zeros_like(value) for key, value in model.items()} for _ in range(2))
    step = 0
    for _ in range(passes):
        total = 0.0
        for at in rng.permutation(len(ready)):
            loss, slopes = gradients(model, ready[at], rng)
            total, step = total + loss, step + 1
            rate = RATE * min(step / 100, 1.0) * (1 - step / (passes * len(ready)))
            for key, slope in slopes.items():
                rows = ready[at].rows if key == "vectors" else slice(None)
                mean = means[key][rows] = 0.9 * means[key][rows] + 0.1 * slope
                power = powers[key][rows] = 0.99 * powers[key][rows] + 0.01 * slope * slope
                model[key][rows] -= rate * mean / (np.sqrt(power) + 1e-3)
        print(f"loss {total / sum(len(batch.places) for batch in ready):.4f}", flush=True)
    keys, rows = np.unique(keys_of(numbers, [""]), return_index=True)
    vectors = np.clip(np.round(model.pop("vectors")[rows] * STEPS_A_UNIT), -127, 127).astype(np.int8)
    layers = {key: value.astype(np.float16) for key, value in model.items()}
    np.savez(network_file(name), keys=keys, vectors=vectors, **layers)
    load_network.cache_clear()
    print(f"{network_file(name)}: {len(keys):,} traits")
