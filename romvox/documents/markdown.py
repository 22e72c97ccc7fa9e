"""CommonMark, with the tables, notes, task lists, front matter and formulas that many tools add."""

import re
from functools import cache

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.tasklists import tasklists_plugin

from romvox.documents.dialects import add_dialects, as_commonmark, formula_html
from romvox.documents.document import Document
from romvox.documents.html import read_html
from romvox.errors import RomvoxError

DEEPEST_NESTING = 100
MAX_CHARACTERS = 16_000_000  # the parser takes about 100 bytes of memory for each
# Text between two rules is front matter only if it looks like settings, in YAML or in TOML.
_FRONT_MATTER = re.compile(
    r"\s*-{3,}[ \t]*\n((?:#.*\n|\n)*(?:[a-z][\w-]*|Title|Author|Date):.*\n(?:.*\n)*?)(?:-{3,}|\.{3})[ \t]*$"
    r"|\s*\+{3}[ \t]*\n((?:.*\n)*?)\+{3}[ \t]*$",
    re.MULTILINE,
)
_SETTING = re.compile(
    r"^(title|author|lang) ?[:=][ \t]*\[?[\"']?(.{1,300}?)[\"']?\]?[ \t]*$", re.MULTILINE | re.IGNORECASE
)


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": DEEPEST_NESTING + 1}).enable(["table", "strikethrough"])
    parser.use(footnote_plugin).use(tasklists_plugin).use(add_dialects)
    parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,
        allow_digits=False,
        double_inline=True,
        renderer=lambda text, _: formula_html(text),
    )
    parser.validateLink = lambda url: True  # type: ignore[method-assign]  # no link is ever followed
    return parser


def read_markdown(text: str, name: str) -> Document:
    """Return the document of a Markdown text."""
    if len(text) > MAX_CHARACTERS:
        raise RomvoxError(f"{name}: Markdown longer than the limit of {MAX_CHARACTERS:,} characters")
    parser, notes = _parser(), dict[str, object]()
    text, settings = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")), {}
    if front := _FRONT_MATTER.match(text):
        settings = {key.lower(): value for key, value in _SETTING.findall(front[1] or front[2])}
        text = "\n" * front[0].count("\n") + text[front.end() :]
    tokens = parser.parse(as_commonmark(text), notes)
    if too_deep := next((token for token in tokens if token.level >= DEEPEST_NESTING), None):
        raise RomvoxError(f"{name}:{(too_deep.map or [0])[0] + 1}: nested over {DEEPEST_NESTING} deep")
    document = read_html(parser.renderer.render(tokens, parser.options, notes), name)
    tops = [heading.title for heading in document.headings if heading.depth == 1]
    document.title = settings.get("title", tops[0] if len(tops) == 1 else "")
    document.author, document.language = settings.get("author", ""), settings.get("lang", "")
    return document
