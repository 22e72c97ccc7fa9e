"""CommonMark, with the tables, notes, task lists, front matter and formulas that many tools add."""

import html
import re
from functools import cache

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.tasklists import tasklists_plugin

from romvox.documents.document import Document
from romvox.documents.html import read_html
from romvox.errors import RomvoxError

DEEPEST_NESTING = 100
MAX_CHARACTERS = 16_000_000  # the parser takes about 100 bytes of memory for each
# What CommonMark leaves as text, of other dialects: a heading's id, an alert's kind, a fence of colons.
_EXTRAS = re.compile(
    r" ?\{[#.:][^{}\n]{0,200}\}(?=</h\d>)|(?<=<p>)\[![A-Za-z]{1,12}\]|(?:^|(?<=<p>)):{3,}[^<\n]*",
    re.MULTILINE,
)
_SETTING = re.compile(r"^(title|author|lang):[ \t]*[\"']?(.{1,300}?)[\"']?[ \t]*$", re.MULTILINE)


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": DEEPEST_NESTING + 1}).enable(["table", "strikethrough"])
    parser.use(front_matter_plugin).use(footnote_plugin).use(tasklists_plugin)
    parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,
        allow_digits=False,
        double_inline=True,
        renderer=lambda text, _: html.escape(f"\\({text.strip()}\\)"),
    )
    parser.validateLink = lambda url: True  # type: ignore[method-assign]  # no link is ever followed
    return parser


def read_markdown(text: str, name: str) -> Document:
    """Return the document of a Markdown text."""
    if len(text) > MAX_CHARACTERS:
        raise RomvoxError(f"{name}: Markdown longer than the limit of {MAX_CHARACTERS:,} characters")
    parser, notes = _parser(), dict[str, object]()
    text = text.removeprefix("\ufeff")
    # Text between two rules is front matter only if it looks like settings.
    tokens = parser.parse(
        text if re.match(r"-{3,}[ \t]*\r?\n(?:#.*\n)*[a-z][\w-]*:", text) else f"\n{text}", notes
    )
    if too_deep := next((token for token in tokens if token.level >= DEEPEST_NESTING), None):
        raise RomvoxError(f"{name}:{(too_deep.map or [1])[0]}: nested over {DEEPEST_NESTING} deep")
    document = read_html(_EXTRAS.sub("", parser.renderer.render(tokens, parser.options, notes)), name)
    settings = (
        dict(_SETTING.findall(tokens[0].content)) if tokens and tokens[0].type == "front_matter" else {}
    )
    tops = [heading.title for heading in document.headings if heading.depth == 1]
    document.title = settings.get("title", tops[0] if len(tops) == 1 else "")
    document.author, document.language = settings.get("author", ""), settings.get("lang", "")
    return document
