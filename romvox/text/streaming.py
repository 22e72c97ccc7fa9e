"""Gather text that arrives in small pieces, as a chatbot's does, until a sentence of it is whole."""

import re

from romvox.text.language import Language

_NEXT_WORD = re.compile(r"[.!?…;][^\w\s]*\s+\S*\w\S*\s")
_FENCE = re.compile(r"^ *(?:```|~~~)", re.MULTILINE)
_UNFINISHED_MARKUP = re.compile(r"\[[^\]]*$|\]\([^)]*$|<[^>]*$")
_ITEM = re.compile(r"^(?:[-*+]|\d{1,9}[.)]) ", re.MULTILINE)
_LOOKED_BACK = 200  # characters


class SentenceBuffer:
    """Holds back the last sentence, which may yet go on. In Markdown it parts no code and no link."""

    def __init__(self, language: Language, is_markdown: bool) -> None:
        self._language, self._is_markdown = language, is_markdown
        self.held = ""
        self._follows_item = False  # of a list, after which an indent is part of it, and not code

    def add(self, piece: str) -> str:
        """Take in `piece`, and return the text that can be spoken now."""
        known, self.held = len(self.held), self.held + piece
        cut = self._paragraph_end() if "\n" in piece else 0
        if not cut and any(
            found.end() > known for found in _NEXT_WORD.finditer(self.held, max(known - _LOOKED_BACK, 0))
        ):
            cut = self._last_sentence()
        ready = self.held[:cut]
        if self._is_markdown and _is_open(ready):
            return ""
        return self._taken(cut)

    def rest(self) -> str:
        """Return all that is held, once the text has ended."""
        return self._taken(len(self.held))

    def _taken(self, cut: int) -> str:
        ready, self.held = self.held[:cut], self.held[cut:]
        if not (self._is_markdown and ready.strip()):
            return ready
        indent = re.search(r"^([ \t]*)\S", ready, re.MULTILINE)
        margin = indent[1] if indent and self._follows_item else ""
        self._follows_item |= bool(_ITEM.search(ready))
        return re.sub(f"(?m)^{margin}", "", ready)

    def _paragraph_end(self) -> int:
        return self.held.rfind("\n\n") + 2 if "\n\n" in self.held else 0

    def _last_sentence(self) -> int:
        whole_words = self.held[: len(self.held) - len(re.split(r"\s", self.held)[-1])]
        sentences = list(self._language.normalise(whole_words, report=lambda _: None))
        if len(sentences) < 2:
            return 0
        end = sentences[-2][-1].end
        space = re.search(r"\s+", whole_words[end : sentences[-1][0].start])
        if not space:
            return 0
        return (
            end + space.start() + (space[0].rfind("\n") + 1 or len(space[0]))
        )  # an indent stays with its line


def _is_open(markdown: str) -> bool:
    is_in_line = bool(re.search(r"^\s*\|.*\n?\Z|^#.*\Z", markdown[-2000:], re.MULTILINE))
    is_odd = len(_FENCE.findall(markdown)) % 2 or any(
        len(re.findall(mark, markdown)) % 2 for mark in (r"(?<=\S)\*\*|\*\*(?=\S)", r"\$\$")
    )
    return is_in_line or bool(is_odd or _UNFINISHED_MARKUP.search(markdown[-_LOOKED_BACK:]))
