"""Build HTML and SVG in which text stays text: everything is escaped unless `tag` made it."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

STYLE = Path(__file__).with_name("style.css")
POLICY = "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'"
VOID_TAGS = frozenset({"br", "img", "input", "meta"})


class Markup(str):
    """Finished markup, which is not escaped again."""


def _escaped(value: object) -> str:
    # A file name that is not Unicode holds surrogates, which UTF-8 cannot.
    return html.escape(str(value).encode(errors="replace").decode())


def _render(content: object) -> str:
    if isinstance(content, Markup):
        return content
    if content is None:
        return ""
    if isinstance(content, Iterable) and not isinstance(content, str):
        return "".join(map(_render, content))
    return _escaped(content)


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """Return an element. Write `class_` for class and `data_x` for data-x; None and False are left out."""
    opening = name
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = "" if value is True else _escaped(value)
            opening += f' {key.rstrip("_").replace("_", "-")}="{text}"'
    return Markup(f"<{opening}>" if name in VOID_TAGS else f"<{opening}>{_render(children)}</{name}>")


def table(headings: Sequence[object], rows: Iterable[Sequence[object]], **attributes: object) -> Markup:
    """Return a table that scrolls sideways on a narrow screen."""
    head = tag("thead", tag("tr", (tag("th", heading, scope="col") for heading in headings)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, **attributes), class_="scroll")


def page(title: str, *body: object, script: Path, data: object) -> str:
    """Return a whole page that can load nothing from outside. Its script finds `data` in `DATA`."""
    code = '"use strict";\nconst DATA = JSON.parse(document.getElementById("data").textContent);\n'
    code += script.read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=f"{POLICY}; script-src 'sha256-{digest}'"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Markup(STYLE.read_text(encoding="utf-8"))),
    )
    stored = Markup(json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"))
    scripts = tag("script", stored, id="data", type="application/json"), tag("script", Markup(code))
    content = tag("body", tag("main", tag("h1", title), body), scripts)
    return f"<!doctype html>\n{tag('html', head, content, lang='en')}\n"
