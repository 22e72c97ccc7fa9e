"""Find a Malay word's root under its affixes, and respell the word for `letters.rules`."""

import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from romvox.text.tables import read_list

PREFIX_END, SUFFIX_START = "=", "+"
_SCHWA = "ĕ"
_UNMARKED = str.maketrans("éq", "ek", SUFFIX_START)
_ROOTS = {
    root.translate(_UNMARKED): root.replace("e", _SCHWA)
    for root in read_list(Path(__file__).with_name("roots.txt")).split()
}
_MOST_PREFIXES = 3  # di-per-se-tuju-i
# The nasal of meN- and peN- takes the place of the root's first sound, and swallows a voiceless one.
_PREFIX = re.compile(
    "[btp]er|di|ke|se|[mp]e(?:ng(?=[aeiouéghk])|ny(?=[aeiou])|m(?=[aeioubpfv])|n(?=[aeioudtcjzs])|(?=[lrwy]))"
)
_SWALLOWED = {"ng": "k", "ny": "s", "m": "p", "n": "t"}
_OTHER_PREFIXES = ("me", "pe", "be", "te", "ku", "kau", "menge", "penge", "juru", "anti", "pra")
_SUFFIXES = ("", "kan", "an", "i", "wan")
_CLITICS = list(product(("", "nya", "ku", "mu"), ("", "lah", "kah", "tah", "pun")))
_ENDINGS = {
    suffix + owner + particle: "".join(SUFFIX_START + part for part in (suffix, owner, particle) if part)
    for suffix in _SUFFIXES
    for owner, particle in _CLITICS
}
_LONGEST_ENDING = max(map(len, _ENDINGS))
_SYLLABLE = re.compile("[aeiouéĕ]")
_VERB = ("me", "di")


def respell(word: str) -> str:
    """Mark the affixes of a word with no hyphen, and the e's of its root if that is listed."""
    return _ROOTS.get(word) or _with_listed_root(word) or _with_guessed_root(word)


def respell_halves(word: str) -> list[str]:
    """Respell each part of a hyphenated word: the halves of a reduplication are read as two words."""
    parts = [part for part in word.split("-") if part]
    spellings = [respell(part) for part in parts]
    # The second half of "menembak-nembak" repeats the prefix's nasal, which hides its root too.
    if len(parts) == 2 and parts[0].startswith("me") and parts[1].startswith(parts[0][2:]):
        spellings[1] = respell("me" + parts[1])[2:].replace(PREFIX_END, "", 1)
    return spellings


def _syllables(text: str) -> int:
    return len(_SYLLABLE.findall(text))


def _marked(prefix: str) -> str:
    return prefix.replace("e", _SCHWA) + PREFIX_END


def _beginnings(word: str, depth: int = _MOST_PREFIXES) -> Iterator[tuple[str, str, str]]:
    """Yield each way to take prefixes off: them as marked, the letter that they swallowed, and the rest."""
    yield "", "", word
    if not depth:
        return
    prefixes = [prefix for prefix in _OTHER_PREFIXES if word.startswith(prefix)]
    if found := _PREFIX.match(word):
        prefixes.append(found[0])
        if (swallowed := _SWALLOWED.get(found[0][2:])) and _SYLLABLE.match(word, found.end()):
            yield _marked(found[0]), swallowed, word[found.end() :]
    for prefix in prefixes:
        for marked, swallowed, rest in _beginnings(word[len(prefix) :], depth - 1):
            yield _marked(prefix) + marked, swallowed, rest


def _endings(word: str) -> Iterator[tuple[str, str]]:
    """Yield each way to take suffixes off, the shortest first: the rest, and them as marked."""
    for cut in range(len(word), max(0, len(word) - _LONGEST_ENDING - 1), -1):
        if (marked := _ENDINGS.get(word[cut:])) is not None:
            yield word[:cut], marked


def _with_listed_root(word: str) -> str:
    """Respell around the longest listed root that the affixes leave, or return ""."""
    best, longest = "", 0
    for prefixes, swallowed, rest in _beginnings(word):
        for stem, suffixes in _endings(rest):
            root = _ROOTS.get(swallowed + stem)
            if root is None or len(stem) <= longest:
                continue
            # A root of one syllable turns up by chance in "tekan" or "kesen", but not after menge-.
            is_bare = not prefixes and not suffixes.startswith(("+an", "+i", "+kan"))
            if _syllables(root) > 1 or (len(root) > 2 and (is_bare or prefixes.endswith(("ngĕ=", "di=")))):
                best, longest = prefixes + root[len(swallowed) :] + suffixes, len(stem)
    return best


def _with_guessed_root(word: str) -> str:
    """Take off whatever looks like an affix, so long as two syllables are left for the root."""
    prefixes, rest = "", word
    for _ in range(_MOST_PREFIXES):
        found = _PREFIX.match(rest)
        if not found or _syllables(rest[found.end() :]) < 2 or _starts_no_root(rest[found.end() :]):
            break
        prefixes, rest = prefixes + _marked(found[0]), rest[found.end() :]
    stem, suffixes = rest, ""
    for shorter, marked in _endings(rest):
        takes_i = shorter.endswith("a") and word.startswith(_VERB) and bool(prefixes)
        if marked.startswith("+wan") or (marked.startswith("+i") and not takes_i):
            continue
        if _syllables(shorter) >= 2:
            stem, suffixes = shorter, marked
    return prefixes + stem + suffixes


def _starts_no_root(rest: str) -> bool:
    """Whether it opens with consonants that show the "prefix" to be part of the root: "se-ktor"."""
    return _syllables(rest[:2]) == 0 and rest[1] not in "lrhy" and rest[:2] not in ("ng", "st", "sk", "sp")
