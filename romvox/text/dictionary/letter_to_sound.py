"""Pronounce an unknown word by a joint n-gram model of letters and phones (Bisani and Ney 2008).

A graphone is one letter with the phones that it gives. The model knows how likely each is after the few
before it, reading from the end of the word, since endings tell most about stress.

An n-gram is a row of the arrays, and the empty one is row 0. Its key is the row of its first n - 1
graphones, times their number, plus its last graphone, so the keys rise. Graphone 0 is the edge of a word.
"""

import unicodedata
from collections import defaultdict

import numpy as np

from romvox.dsp.arrays import Int64s
from romvox.front_end import FrontEnd
from romvox.phones import STRESS
from romvox.text.dictionary.entries import Entries

COSTS_A_NAT = 12  # costs are stored as bytes
MAX_ORDER, MAX_GRAPHONES = 10, 8000
BEAM = 16  # readings that are kept after each letter: more are slower, and seldom better
STRESS_COST = 8 * COSTS_A_NAT  # of a second stress, or of none
_UNSEEN_COST = 1000


def letters_of(word: str) -> str:
    """Return a word as the model reads it. A Korean syllable is its two or three letters."""
    if max(word, default="") < "가":
        return word
    return "".join([unicodedata.normalize("NFD", each) if "가" <= each <= "힣" else each for each in word])


class LetterToSound:
    """The model of a front end. `letters` are those that it has met."""

    def __init__(self, front_end: FrontEnd, entries: Entries) -> None:
        about, arrays = front_end.about, front_end.arrays
        self._keys, self._costs, self._backoffs = arrays["keys"], arrays["costs"], arrays["backoffs"]
        self._count, self._order = len(about.graphones), len(about.orders)
        if not (
            0 < len(self._keys) == len(self._costs) == len(self._backoffs)
            and 0 < self._order <= MAX_ORDER
            and 0 < self._count <= MAX_GRAPHONES
            and all(len(graphone) < 8 for graphone in about.graphones)
        ):
            raise front_end.damaged("its letter-to-sound rules are of the wrong size")
        self._phones = [entries.decode(graphone[1:]) for graphone in about.graphones]
        choices = defaultdict(list)
        for number, graphone in enumerate(about.graphones):
            choices[graphone[:1]].append(number)
        self._choices = {letter: np.array(numbers) for letter, numbers in choices.items() if letter}
        self._stresses = np.array([any(phone[:1] == STRESS for phone in each) for each in self._phones], int)
        self._stress_cost = STRESS_COST * about.marks_stress
        self.letters = frozenset(self._choices)

    def readings(self, word: str) -> list[tuple[tuple[str, ...], float]]:
        """Return the likeliest phones of a word, each with its cost in nats, the best first.

        A letter that the model has not met is read without its accents, or else is passed over.
        """
        edge = np.zeros(1, np.int64)
        histories = np.full((1, self._order), -1, np.int64)  # the rows of the last 0, 1, 2... graphones
        histories[:, 0] = 0
        histories = self._extend(histories, edge)[1][:, 0]
        totals, stresses = np.zeros(1, np.int64), np.zeros(1, np.int64)
        paths: list[tuple[str, ...]] = [()]
        for letter in reversed(letters_of(word)):
            choices = self._choices.get(
                letter if letter in self.letters else unicodedata.normalize("NFD", letter)[0]
            )
            if choices is None:
                continue
            costs, extended = self._extend(histories, choices)
            costs += totals[:, None] + self._stress_cost * stresses[:, None] * self._stresses[choices]
            path, choice = np.divmod(costs.argsort(axis=None, kind="stable")[:BEAM], len(choices))
            histories, totals = extended[path, choice], costs[path, choice]
            stresses = stresses[path] | self._stresses[choices[choice]]
            paths = [
                self._phones[b] + paths[a]
                for a, b in zip(path.tolist(), choices[choice].tolist(), strict=True)
            ]
        totals = totals + self._extend(histories, edge)[0][:, 0] + self._stress_cost * (1 - stresses)
        return [(paths[row], totals[row] / COSTS_A_NAT) for row in totals.argsort(kind="stable").tolist()]

    def _extend(self, histories: Int64s, choices: Int64s) -> tuple[Int64s, Int64s]:
        """Return the (histories, choices) costs of the next graphone, and the histories that result."""
        wanted = histories[:, None, :] * self._count + choices[:, None] + 1
        rows = self._keys.searchsorted(wanted.astype(np.uint32)).clip(max=len(self._keys) - 1)
        found = (self._keys[rows] == wanted) & (histories[:, None, :] >= 0)
        # The longest n-gram that is known gives the cost, and each longer history adds its back-off.
        backoffs = np.where(histories >= 0, self._backoffs[histories], 0).astype(np.int64)
        longer = backoffs.sum(axis=1, keepdims=True) - backoffs.cumsum(axis=1)
        costs = np.where(found, self._costs[rows] + longer[:, None, :], _UNSEEN_COST).min(axis=2)
        extended = np.zeros_like(rows)
        extended[..., 1:] = np.where(found, rows, -1)[..., :-1]
        return costs, extended
