"""Learn the model of `romvox.text.dictionary.letter_to_sound` from a dictionary's words.

Expectation-maximisation finds which phones each letter gives: none, one or two. The n-grams of the
graphones that result are smoothed by interpolated Kneser-Ney (Chen and Goodman 1998).
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.arrays import Doubles, Int64s
from romvox.phones import STRESS
from romvox.text.dictionary.letter_to_sound import COSTS_A_NAT, MAX_GRAPHONES

ROUNDS = 8
ROUND_WORDS = 25_000  # that a round learns from: more align no better
MAX_LETTERS = 400  # the commonest; a word with any other teaches nothing
SILENT_PRIOR, DOUBLE_PRIOR = 0.3, 0.1  # against a letter that gives one phone
RARE_GRAPHONES_A_WORD = 2e-5  # one that is rarer comes of a misprint or a foreign word
ORDER = 7
MAX_NGRAMS = 900_000  # each takes 6 bytes; those that rest on least evidence go first

Graphone = tuple[str, tuple[str, ...]]  # a letter, and its phones with their stress
Example = tuple[str, tuple[str, ...]]  # a word's letters, and its phones


class NGrams(NamedTuple):
    """A model, as a front end stores it."""

    graphones: list[Graphone]
    orders: list[int]
    keys: NDArray[np.uint32]
    costs: NDArray[np.uint8]
    backoffs: NDArray[np.uint8]


class _Batch(NamedTuple):
    """Examples that are of one length in letters and in phones."""

    members: list[int]
    cells: tuple[Int64s, Int64s, Int64s]  # (words, letters, starts) in the table, for 0, 1 and 2 phones


def align_letters(examples: Sequence[Example]) -> list[list[Graphone] | None]:
    """Return each example as graphones, or None where it has more phones than its letters can give."""
    letters = {
        each: n
        for n, (each, _) in enumerate(Counter("".join(w for w, _ in examples)).most_common(MAX_LETTERS))
    }
    symbols = {phone for _, phones in examples for phone in phones}
    plain = {
        phone: number for number, phone in enumerate(sorted({each.removeprefix(STRESS) for each in symbols}))
    }
    numbers, count = {each: plain[each.removeprefix(STRESS)] for each in symbols}, len(plain)
    width = 1 + count + count**2
    priors = np.repeat([SILENT_PRIOR, 1, DOUBLE_PRIOR], [1, count, count**2])

    def batches(chosen: range) -> Iterator[_Batch]:
        shapes = defaultdict(list)
        for index in chosen:
            word, phones = examples[index]
            if len(phones) <= 2 * len(word) and letters.keys() >= set(word):
                shapes[len(word), len(phones)].append(index)
        for members in shapes.values():
            rows = width * np.array([[letters[each] for each in examples[m][0]] for m in members])[:, :, None]
            said = np.array([[numbers[each] for each in examples[m][1]] for m in members])[:, None]
            yield _Batch(
                members, (rows, rows + 1 + said, rows + 1 + count + said[..., :-1] * count + said[..., 1:])
            )

    chances = np.tile(priors, len(letters))
    sample = list(batches(range(0, len(examples), len(examples) // ROUND_WORDS + 1)))
    for _ in range(ROUNDS if sample else 0):
        cells, shares = zip(*(pair for batch in sample for pair in _expected(batch, chances)), strict=True)
        counts = np.bincount(np.concatenate(cells), np.concatenate(shares), len(chances)).reshape(-1, width)
        counts += 1e-6 * priors
        chances = (counts / counts.sum(axis=1, keepdims=True) * np.sqrt(priors)).ravel()
    aligned: list[list[Graphone] | None] = [None] * len(examples)
    costs = -np.log(chances)
    for batch in batches(range(len(examples))):
        for member, ends in zip(batch.members, _best_ends(batch, costs).tolist(), strict=True):
            word, phones = examples[member]
            aligned[member] = [(each, phones[a:b]) for each, a, b in zip(word, ends, ends[1:], strict=False)]
    return aligned


def _expected(batch: _Batch, chances: Doubles) -> Iterator[tuple[Int64s, Doubles]]:
    """Yield the cells of the table that a batch may use, and how often each is expected to be."""
    steps = [chances[cells] for cells in batch.cells]
    words, letters, phones = steps[1].shape
    forward, backward = np.zeros((2, words, letters + 1, phones + 1))
    forward[:, 0, 0] = backward[:, -1, -1] = 1
    for letter in range(letters):
        last = letters - 1 - letter
        for size, step in enumerate(steps):
            forward[:, letter + 1, size:] += forward[:, letter, : phones + 1 - size] * step[:, letter]
            backward[:, last, : phones + 1 - size] += backward[:, last + 1, size:] * step[:, last]
    forward /= forward[:, -1:, -1:] + 1e-300
    for size, (cells, step) in enumerate(zip(batch.cells, steps, strict=True)):
        shares = forward[:, :-1, : phones + 1 - size] * step * backward[:, 1:, size:]
        yield cells.ravel(), (shares if size else shares.sum(axis=2)).ravel()


def _best_ends(batch: _Batch, costs: Doubles) -> Int64s:
    """Return the (words, letters + 1) phones that come before each letter, on the cheapest path."""
    words, letters, phones = batch.cells[1].shape
    totals = np.where(np.arange(phones + 1), np.inf, np.zeros((words, 1)))
    sizes = np.empty((letters, words, phones + 1), np.int8)
    for letter in range(letters):
        options = np.full((3, words, phones + 1), np.inf)
        for size, cells in enumerate(batch.cells):
            options[size, :, size:] = totals[:, : phones + 1 - size] + costs[cells[:, letter]]
        # Of a doubled letter, rounding must not choose which one is silent.
        sizes[letter], totals = (
            (options + 1e-9 * np.arange(3)[:, None, None]).argmin(axis=0),
            options.min(axis=0),
        )
    ends = np.full((words, letters + 1), phones)
    for letter in reversed(range(letters)):
        ends[:, letter] = ends[:, letter + 1] - sizes[letter, np.arange(words), ends[:, letter + 1]]
    return ends


def count_ngrams(aligned: Sequence[Sequence[Graphone]]) -> NGrams:
    """Return the model of words that are given as graphones."""
    counts = Counter(graphone for word in aligned for graphone in word)
    usual = {letter: (letter, phones) for (letter, phones), _ in reversed(counts.most_common())}
    common = {
        each
        for each, n in counts.most_common(MAX_GRAPHONES - MAX_LETTERS - 1)
        if n > RARE_GRAPHONES_A_WORD * len(aligned)
    }
    graphones: list[Graphone] = [("", ()), *sorted(common | set(usual.values()))]
    numbers = {graphone: number for number, graphone in enumerate(graphones)}
    words = [[0, *(numbers.get(each, -1) for each in reversed(word)), 0] for word in aligned]
    words = [word for word in words if -1 not in word] + [
        [0, numbers[each], 0] for each in sorted(set(usual.values()) - common)
    ]
    stream = np.array([number for word in words for number in word])
    places = np.array([place for word in words for place in range(len(word))])
    return NGrams(graphones, *_smoothed(_ngrams(stream, places, len(graphones)), len(graphones)))


class _Order(NamedTuple):
    """The n-grams of one length. `heads` and `tails` index those one shorter."""

    heads: Int64s
    lasts: Int64s
    tails: Int64s
    counts: Int64s
    opens: NDArray[np.bool_]  # whether it starts at the edge of the word


def _ngrams(stream: Int64s, places: Int64s, count: int) -> list[_Order]:
    orders = []
    ending_here = np.zeros(len(stream), np.int64)
    for length in range(1, ORDER + 1):
        at = np.flatnonzero(places >= length - 1)
        if not len(at):
            break
        keys = ending_here[at - 1] * count + stream[at]
        keys, first, numbers, counts = np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )
        heads, lasts = np.divmod(keys, count)
        opens = (places[at[first]] == length - 1) & (length > 1)
        orders.append(_Order(heads, lasts, ending_here[at[first]], counts, opens))
        ending_here[at] = numbers
    return orders


def _smoothed(
    orders: list[_Order], count: int
) -> tuple[list[int], NDArray[np.uint32], NDArray[np.uint8], NDArray[np.uint8]]:
    # An n-gram's evidence is how often its history was met. Its head and its tail have at least as much.
    evidence = [np.bincount(order.heads, order.counts)[order.heads] for order in orders]
    ranked = np.sort(np.concatenate(evidence))[::-1]
    most = min(MAX_NGRAMS, 2**32 // count - 2)
    least = ranked[most] if len(ranked) > most else 0
    sizes, keys, costs, backoffs = [], [np.zeros(1, np.int64)], [np.ones(1)], []
    chances, rows, kept = np.full(1, 1 / count), np.zeros(1, np.int64), np.ones(1, bool)
    for index, order in enumerate(orders):
        counts = order.counts
        if index + 1 < len(orders):
            counts = np.where(
                order.opens, counts, np.bincount(orders[index + 1].tails, minlength=len(counts))
            )
        discounts = _discounts(counts)[np.minimum(counts, 3)]
        totals = np.maximum(np.bincount(order.heads, counts, len(rows)), 1)
        left = np.bincount(order.heads, discounts, len(rows)) / totals
        chances = (counts - discounts) / totals[order.heads] + left[order.heads] * chances[order.tails]
        keeps = (evidence[index] > least) & kept[order.heads]
        backoffs.append(np.where(np.bincount(order.heads, keeps, len(rows)) > 0, left, 1)[kept])
        keys.append((rows[order.heads] * count + order.lasts + 1)[keeps])
        costs.append(chances[keeps])
        rows, kept = sum(map(len, keys[:-1])) + np.cumsum(keeps) - 1, keeps
        sizes.append(int(keeps.sum()))
    backoffs.append(np.ones(sizes[-1]))
    return sizes, np.concatenate(keys).astype(np.uint32), _as_costs(costs), _as_costs(backoffs)


def _discounts(counts: Int64s) -> Doubles:
    """Return what is taken from a count of 0, 1, 2 and more."""
    once, twice, thrice, four = np.bincount(np.minimum(counts, 5), minlength=6)[1:5] + 1.0
    share = once / (once + 2 * twice)
    found = [1 - 2 * share * twice / once, 2 - 3 * share * thrice / twice, 3 - 4 * share * four / thrice]
    return np.append(0, np.clip(found, 0.3, [0.95, 1.9, 2.8]))


def _as_costs(chances: list[Doubles]) -> NDArray[np.uint8]:
    return np.rint(-COSTS_A_NAT * np.log(np.concatenate(chances))).clip(0, 255).astype(np.uint8)
