import pytest

from romvox.text.syllables import syllable_starts


@pytest.mark.parametrize(
    "syllables",
    [
        "k a . s ə",
        "k a r . t e",
        "m e m . b r u",
        "p u n k . t e",
        "b a . j e",
        "f l o̯ a . r e",
        "i . d e . e",
        "p s t",
        "o r ʲ . k u m",
    ],
)
def test_a_syllable_opens_with_one_consonant_or_a_listed_cluster(syllables):
    parts = [part.split() for part in syllables.split(".")]
    phones = [phone for part in parts for phone in part]
    starts = tuple(sum(map(len, parts[:index])) for index in range(len(parts)))
    assert syllable_starts(phones, {("b", "r"), ("f", "l")}) == starts
