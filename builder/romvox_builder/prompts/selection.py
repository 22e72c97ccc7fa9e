"""Choose the prompts that add most to a voice for the time that they take to read."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from romvox_builder.prompts.candidates import Prompt
from romvox_builder.prompts.diphones import Diphone

REPEAT_WORTH = 0.25  # of each further take of a diphone, against the one before: choice helps, gaps hurt
SHARE_POWER = 0.5  # 1 would chase only common diphones, and 0 would treat the rarest as their equal
SETUP_S = 1.5  # the cost of starting any take, which keeps single words from crowding out sentences


def best_first(prompts: Sequence[Prompt], shares: Mapping[Diphone, float]) -> Iterator[Prompt]:
    """Yield the prompts that hold a diphone of `shares`, each the best one to add to those before."""
    takes: Counter[Diphone] = Counter()
    weights = {diphone: share**SHARE_POWER for diphone, share in shares.items()}

    def worth(prompt: Prompt) -> float:
        wanted = (diphone for diphone in dict.fromkeys(prompt.diphones) if diphone in weights)
        return sum(weights[d] * REPEAT_WORTH ** takes[d] for d in wanted) / (SETUP_S + prompt.duration_s)

    # A prompt's worth only falls, so a stale value is a bound and few need working out again.
    heap = [(-value, index) for index, prompt in enumerate(prompts) if (value := worth(prompt))]
    heapq.heapify(heap)
    while heap:
        _, index = heapq.heappop(heap)
        fresh = (-worth(prompts[index]), index)
        if heap and fresh > heap[0]:
            heapq.heappush(heap, fresh)
        else:
            takes.update(prompts[index].diphones)
            yield prompts[index]


def filling_gaps(prompts: Iterator[Prompt], gaps: set[Diphone]) -> Iterator[Prompt]:
    """Yield those of `prompts` that hold one of `gaps`, and take what they hold out of it."""
    for prompt in prompts:
        if not gaps.isdisjoint(prompt.diphones):
            gaps.difference_update(prompt.diphones)
            yield prompt
        if not gaps:
            return
