"""The markup that chatbots, note-taking programs and site generators add to CommonMark.

A CommonMark parser takes all of it for text, which would be spoken.
"""

import html
import re

from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline

from romvox.documents.html import FORMATTING

_ATTRIBUTE = r"""(?:[#.][^\W\d][\w:.-]*|[A-Za-z][\w-]+=(?:"[^"\n]*"|'[^'\n]*'|[^\s{}"']+))"""
_ATTRIBUTES = rf"\{{(?::[^{{}}\n]{{0,300}}|-| ?(?:- )?{_ATTRIBUTE}(?: {_ATTRIBUTE}){{0,20}} ?)\}}"
# Inside a line: a pattern, and what is said for it. Code is left as it is.
_INLINE = [
    (re.compile(pattern, re.DOTALL), said)
    for pattern, said in (
        (_ATTRIBUTES, ""),  # of Pandoc, kramdown and MkDocs
        (rf"\[([^\[\]]{{1,300}})\]{_ATTRIBUTES}", r"\1"),
        (r"\{%.{1,300}?%\}|\{\{[<%#].{1,300}?\}\}", ""),  # the directives of Jekyll, Hugo and mdBook
        (r"!\[\[[^\[\]\n]{1,300}\]\]", ""),  # a wiki's picture, and its links
        (r"\[\[(?:[^\[\]|\n]{1,300}\||[^\[\]|#\n]{0,300}#)?([^\W\d_][^\[\]\n]{0,300})\]\](?!\()", r"\1"),
        (r"\[-?@[^\[\]\n]{1,300}\](?![(\[])|\\@ref\([^()\n]{1,100}\)", ""),  # citations
        (r"\[\^[\w:.-]{1,40}\](?!\()", ""),  # a note's mark, even if the note is yet to come
        (r"(?<!\S)%%\s?[^\s%].{0,2000}?%%", ""),  # a comment
        (r"(?<![\w=])==([^\s=](?:[^=\n]{0,300}[^\s=])?)==(?![\w=])", r"\1"),  # a highlight
        (r"(?m:^)(?:\[TOC\]|\[\[_TOC_\]\])(?m:$)|\A\[![A-Za-z][\w-]{0,30}\](?![(\[])[-+]?", ""),
        (r"(?m:^):{3,} ?[\w-]*|(?m:^): ", ""),  # a fence of colons, and a definition
    )
]
# TeX in brackets, as chatbots write it. Around plain words or a note's number, they are only escaped.
_FORMULA = re.compile(r"\\\((.{1,300}?)\\\)|\\\[(.{1,300}?)\\\]", re.DOTALL)
_ESCAPED = re.compile(r"[^\\^_=]*[^\W\d_]{3}[^\\^_=]*|\[[^\\^_=]*")
_OPENING_TAG = re.compile(r"<([A-Za-z][\w-]*)[^=/<>]*>")
_TEMPLATED_LINK = re.compile(r"\]\(\{[{%][^()\n]{1,300}\)")
_TAG_LINE = re.compile(r"^(</?(?:div|details|summary|center)\b.{0,300}>[ \t]*\n)(?=[^\s<])", re.MULTILINE)
_BOX = re.compile(r"""( *)(?:(?:!!!|\?\?\?\+?) +[a-z][\w -]{0,40}?(?: "(.*)")?|===\+? "(.*)")\s*""")
_NOTE = re.compile(r" {0,3}\[\^(?:(\d{1,2})|[^\s\]]{1,40})\]: *(.*)")
_FENCE = re.compile(r"\s*(`{3,}|~{3,})[^`]*")


def add_dialects(parser: MarkdownIt) -> None:
    """Teach `parser` the marks inside a line."""
    parser.inline.ruler.before("escape", "dialects", _inline)
    parser.core.ruler.after("inline", "placeholders", _placeholders)


def as_commonmark(text: str) -> str:
    """Rewrite the blocks of other dialects. The indented text of MkDocs's boxes and tabs is no code."""
    lines, margins, fence = [], [0], ""
    for line in _TAG_LINE.sub("\\1\n", _TEMPLATED_LINK.sub("]()", text)).split("\n"):
        indent = len(line) - len(line.lstrip(" "))
        while line.strip() and indent < margins[-1]:
            margins.pop()
        line = line[min(margins[-1], indent) :]
        if not fence and (box := _BOX.fullmatch(line)):
            margins.append(indent + 4)
            line = f"\n{box[1]}{box[2] or box[3] or ''}\n"
        elif not fence and (
            note := _NOTE.fullmatch(line)
        ):  # a list's item, whether or not a mark points to it
            line = f"\n<!---->\n{note[1]}. {note[2]}" if note[1] else f"\n- {note[2]}"
        elif found := _FENCE.fullmatch(line):
            fence = found[1] if not fence else "" if line.strip().startswith(fence) else fence
        lines.append(line)
    return "\n".join(lines)


def formula_html(tex: str) -> str:
    """Return a formula in the brackets by which the front end knows one."""
    return html.escape(f"\\({' '.join(tex.split())}\\)")


def _inline(state: StateInline, silent: bool) -> bool:
    found = _FORMULA.match(state.src, state.pos, state.posMax)
    if found and not _ESCAPED.fullmatch(found[0][1:-2]):
        if not silent:
            state.push("html_inline", "", 0).content = formula_html(found[1] or found[2])
        state.pos = found.end()
        return True
    for pattern, said in _INLINE:
        # The parser looks ahead for a link's end in silence, and takes anything in brackets for another link.
        if not (silent and state.src[state.pos] == "[") and (
            found := pattern.match(state.src, state.pos, state.posMax)
        ):
            if not silent:
                state.pending += re.sub(r"[*`]", "", found.expand(said))
            state.pos = found.end()
            return True
    return False


def _placeholders(state: StateCore) -> None:
    """Keep the words of <your name> or of a <script> that is only mentioned, which nothing closes."""
    for token in state.tokens:
        tags = [child for child in token.children or () if child.type == "html_inline"]
        closed = {tag.content.lower().strip("</> ") for tag in tags if tag.content.startswith("</")}
        for tag in tags:
            found = _OPENING_TAG.fullmatch(tag.content)
            if found and found[1].lower() not in closed and found[1].lower() not in FORMATTING:
                tag.type, tag.content = "text", f" {tag.content[1:-1]}"
