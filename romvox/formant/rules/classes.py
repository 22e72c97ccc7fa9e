"""`classes.txt`: names for sets of phones, and the patterns that rules and transitions make of them."""

from collections.abc import Collection, Iterable

from romvox.formant.rules.lines import Line
from romvox.formant.rules.targets import symbol_of
from romvox.phones import SOUNDS, Manner


class Classes:
    """Knows every phone and variant of a language by its own name, its manner and its voicing."""

    def __init__(self, names: Collection[str], lines: Iterable[Line]) -> None:
        sounds = {name: SOUNDS[symbol_of(name)] for name in names}
        members: dict[str, set[str]] = {key: set() for key in (*SOUNDS, *(m.value for m in Manner))}
        members |= {"any": set(names), "voiced": set(), "voiceless": set(), "consonant": set()}
        for name, sound in sounds.items():
            keys = [name, symbol_of(name), sound.manner.value]
            if sound.manner is not Manner.PAUSE:
                keys.append("voiced" if sound.voiced else "voiceless")
                keys += [] if sound.manner is Manner.VOWEL else ["consonant"]
            for key in keys:
                members.setdefault(key, set()).add(name)
        self._members = members
        for line in lines:
            if line.words[1:2] != ["="] or len(line.words) < 3:
                raise line.error("expected: NAME = PHONE...")
            members[line.words[0]] = set(self.select("|".join(line.words[2:]), line))

    def select(self, pattern: str, line: Line) -> frozenset[str]:
        """Return what a pattern stands for: `a|b` is either, and `voiced+stop` is both."""
        chosen: set[str] = set()
        for alternative in pattern.split("|"):
            names = alternative.split("+")
            for name in names:
                if name not in self._members:
                    raise line.error(f"{name!r} is neither a phone nor a class")
            chosen |= set.intersection(*(self._members[name] for name in names))
        return frozenset(chosen)
