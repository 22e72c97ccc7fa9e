"""A recording script: sentences, carrier words, or whatever fills the gaps of a voice."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from romvox.text.language import Language
from romvox_builder.prompts.candidates import Prompt
from romvox_builder.prompts.carriers import carrier
from romvox_builder.prompts.diphones import Diphone, diphone_shares
from romvox_builder.prompts.selection import best_first, filling_gaps


def wanted_shares(language: str, prompts: Sequence[Prompt]) -> Mapping[Diphone, float]:
    """Return the language's diphone frequencies, or else those of the text at hand."""
    if shares := diphone_shares(language):
        return shares
    counts = Counter(diphone for prompt in prompts for diphone in prompt.diphones)
    total = counts.total()
    return {diphone: count / total for diphone, count in counts.most_common()}


def carrier_script(diphones: Iterable[Diphone], language: Language) -> Iterator[Prompt]:
    """Yield a carrier word for each diphone that can be spelt. One word may serve two."""
    seen = set()
    for diphone in diphones:
        if (prompt := carrier(diphone, language)) and prompt.text not in seen:
            seen.add(prompt.text)
            yield prompt


def gap_script(
    prompts: Sequence[Prompt],
    shares: Mapping[Diphone, float],
    recorded: Collection[Diphone],
    language: Language,
) -> Iterator[Prompt]:
    """Yield sentences while they fill gaps, then carrier words for the gaps that are left."""
    missing = {diphone: share for diphone, share in shares.items() if diphone not in recorded}
    gaps = set(missing)
    yield from filling_gaps(best_first(prompts, missing), gaps)
    if language.code == "ro":
        yield from filling_gaps(carrier_script((d for d in missing if d in gaps), language), gaps)


def lasting(prompts: Iterable[Prompt], duration_s: float) -> Iterator[Prompt]:
    """Yield prompts until they take `duration_s` to say."""
    for prompt in prompts:
        yield prompt
        if (duration_s := duration_s - prompt.duration_s) <= 0:
            return


def format_script(prompts: Iterable[Prompt], language: str, taken: Collection[str]) -> str:
    """Return the lines of a metadata.csv, whose ids are not among those `taken`."""
    ids = (name for number in itertools.count(1) if (name := f"{language}_{number:04}") not in taken)
    return "".join(f"{name}|{prompt.text}\n" for name, prompt in zip(ids, prompts, strict=False))
