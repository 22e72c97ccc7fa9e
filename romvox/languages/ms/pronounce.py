"""What Malay adds to the shared pronouncer: it finds a word's root under its affixes.

The root tells which e is a schwa, and the edges of affixes tell where a k is a glottal stop.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import product

from romvox.io.tables import Items, read_words
from romvox.packs import Pack
from romvox.phones import VOWELS
from romvox.text.pronouncer import Pronouncer, load_word_sets

PREFIX_END, SUFFIX_START = "=", "+"  # as letters.rules knows them
_SCHWA = "ĕ"
_UNMARKED = str.maketrans("éq", "ek", SUFFIX_START)
_MOST_PREFIXES = 3  # di-per-se-tuju-i
# The nasal of meN- and peN- takes the place of the root's first sound, and swallows a voiceless one.
_PREFIX = re.compile(
    "[btp]er|di|ke|se|[mp]e(?:ng(?=[aeiouéghk])|ny(?=[aeiou])|m(?=[aeioubpfv])|n(?=[aeioudtcjzs])|(?=[lrwy]))"
)
_SWALLOWED = {"ng": "k", "ny": "s", "m": "p", "n": "t"}
_SYLLABLE = re.compile("[aeiouéĕ]")
_VERB = ("me", "di")  # the prefixes that go with the suffix -i


class MalayPronouncer(Pronouncer):
    def __init__(self, pack: Pack) -> None:
        super().__init__(pack)
        roots = read_words(pack, "roots.txt", Items("[a-zé+]+", "a root in lower case"))
        self._roots = {root.translate(_UNMARKED): root.replace("e", _SCHWA) for root in roots}
        sets = load_word_sets(pack)
        self._rare_prefixes = sets.listed("rare prefixes")
        slots = [("", *sets.listed(label)) for label in ("suffixes", "possessives", "particles")]
        self._marked_endings = {
            "".join(parts): "".join(SUFFIX_START + part for part in parts if part)
            for parts in product(*slots)
        }
        self._longest_ending = max(map(len, self._marked_endings))

    def respell(self, word: str) -> Sequence[str]:
        """Respell each part of a hyphenated word: the halves of a reduplication are read as two words."""
        parts = [part for part in word.split("-") if part]
        spellings = [self._respell_half(part) for part in parts]
        # The second half of "menembak-nembak" repeats the prefix's nasal, which hides its root too.
        if len(parts) == 2 and parts[0].startswith("me") and parts[1].startswith(parts[0][2:]):
            spellings[1] = self._respell_half("me" + parts[1])[2:].replace(PREFIX_END, "", 1)
        return [" ".join(spellings)]

    def stress(self, phones: tuple[str, ...], last_part: int) -> int:
        """Stress the last vowel but one, unless that is a schwa and the last is not."""
        vowels = [index for index in range(last_part, len(phones)) if phones[index] in VOWELS][-2:]
        return next((index for index in vowels if phones[index] != "ə"), vowels[0])

    def syllables(self, phones: Sequence[str]) -> tuple[int, ...]:
        """Let a glide open a syllable as any other consonant does, with none before it: rak.yat."""
        return super().syllables(["h" if phone in ("j", "w") else phone for phone in phones])

    def _respell_half(self, word: str) -> str:
        """Mark the affixes of a word with no hyphen, and the e's of its root if that is listed."""
        return self._roots.get(word) or self._with_listed_root(word) or self._with_guessed_root(word)

    def _beginnings(self, word: str, depth: int = _MOST_PREFIXES) -> Iterator[tuple[str, str, str]]:
        """Yield each way to split a word into marked prefixes, a letter they swallowed, and the rest."""
        yield "", "", word
        if not depth:
            return
        prefixes = [prefix for prefix in self._rare_prefixes if word.startswith(prefix)]
        if found := _PREFIX.match(word):
            prefixes.append(found[0])
            if (swallowed := _SWALLOWED.get(found[0][2:])) and _SYLLABLE.match(word, found.end()):
                yield _marked(found[0]), swallowed, word[found.end() :]
        for prefix in prefixes:
            for marked, swallowed, rest in self._beginnings(word[len(prefix) :], depth - 1):
                yield _marked(prefix) + marked, swallowed, rest

    def _endings(self, word: str) -> Iterator[tuple[str, str]]:
        """Yield each way to split a word into a stem and marked suffixes, the longest stem first."""
        for cut in range(len(word), max(0, len(word) - self._longest_ending - 1), -1):
            if (marked := self._marked_endings.get(word[cut:])) is not None:
                yield word[:cut], marked

    def _with_listed_root(self, word: str) -> str:
        """Respell around the longest listed root that the affixes leave, or return ""."""
        best, longest = "", 0
        for prefixes, swallowed, rest in self._beginnings(word):
            for stem, suffixes in self._endings(rest):
                root = self._roots.get(swallowed + stem)
                if root is None or len(stem) <= longest:
                    continue
                # A root of one syllable turns up by chance in "tekan" or "kesen", but not after menge-.
                is_bare = not prefixes and not suffixes.startswith(("+an", "+i", "+kan"))
                if _count_syllables(root) > 1 or (
                    len(root) > 2 and (is_bare or prefixes.endswith(("ngĕ=", "di=")))
                ):
                    best, longest = prefixes + root[len(swallowed) :] + suffixes, len(stem)
        return best

    def _with_guessed_root(self, word: str) -> str:
        """Take off whatever looks like an affix, so long as two syllables are left for the root."""
        prefixes, rest = "", word
        for _ in range(_MOST_PREFIXES):
            found = _PREFIX.match(rest)
            if not found or _count_syllables(rest[found.end() :]) < 2 or _starts_no_root(rest[found.end() :]):
                break
            prefixes, rest = prefixes + _marked(found[0]), rest[found.end() :]
        stem, suffixes = rest, ""
        for shorter, marked in self._endings(rest):
            takes_i = shorter.endswith("a") and word.startswith(_VERB) and bool(prefixes)
            if marked.startswith("+wan") or (marked.startswith("+i") and not takes_i):
                continue
            if _count_syllables(shorter) >= 2:
                stem, suffixes = shorter, marked
        return prefixes + stem + suffixes


def _count_syllables(text: str) -> int:
    return len(_SYLLABLE.findall(text))


def _marked(prefix: str) -> str:
    return prefix.replace("e", _SCHWA) + PREFIX_END


def _starts_no_root(rest: str) -> bool:
    """Tell whether it opens with consonants that show the "prefix" to be part of the root: "se-ktor"."""
    return (
        _count_syllables(rest[:2]) == 0 and rest[1] not in "lrhy" and rest[:2] not in ("ng", "st", "sk", "sp")
    )


PRONOUNCER = MalayPronouncer
