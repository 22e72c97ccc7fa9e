import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from books import COVER, epub
from romvox import Synthesizer
from romvox.documents import parse_document
from romvox.documents.document import as_html, is_heading
from romvox.errors import RomvoxError

PAGES = {
    "a b.xhtml": "<p>Motto.</p><h1 id='one'>Unu</h1><p>Ana are mere.</p>",
    "c.xhtml": "<p>Ion are pere.</p>",
}
CONTENTS = {"a%20b.xhtml#one": "Primul", "c.xhtml": "Al doilea"}


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<title>T</title><style>p{}</style><script>a<b</script><nav><a>Acasă</a></nav><p>Da", "Da\n\n"),
        (
            "<h1>Titlu</h1><p>Un\n rând.<p>Alt&nbsp;rând &amp; gata.",
            "Titlu\n\nUn rând.\n\nAlt rând & gata.\n\n",
        ),
        ("<b>B</b>ună, 1<i>.5</i>00, al <em>3</em>-lea", "Bună, 1.500, al 3-lea\n\n"),
        ("Vezi <a href='https://exemplu.ro'>ghidul</a>.<img src=a.png alt='a.png'>", "Vezi ghidul.\n\n"),
        ("<ul><li>unu<li>doi</ul><ol start=3><li><p>trei</ol>Gata", "unu\ndoi\n3) trei\n\nGata\n\n"),
        ("<table><tr><th>An<th>Preț<tr><td><p>2024</p><td><td>5 lei</table>", "An, Preț\n2024, 5 lei\n\n"),
        ("ani<sup><a href='#n1'>1</a></sup> și<a href='n.html#2'>[2]</a> 5 m<sup>2</sup>", "ani și 5 m²\n\n"),
        (
            "ve<span epub:type='pagebreak'>17</span>chi<a role='doc-noteref'>3</a><i class='pagenum'>8</i>",
            "vechi\n\n",
        ),
        ("<p hidden>Nu<p style='display: none'>Nu</p><p>Da<!-- nu -->", "Da\n\n"),
        (
            "<p>Somnoroase,<br>Pe la cuiburi<br>se adună.<br>Noapte bună",
            "Somnoroase, Pe la cuiburi se adună.\nNoapte bună\n\n",
        ),
        ("<h2 class=pagebreak>II</h2><p class=pagebreak>Da.<p class=pagebreak>12", "II\n\nDa.\n\n"),
        ("<div epub:type='pagebreak'><p>Unu.</p><p>Doi.</p></div>", "Unu.\n\nDoi.\n\n"),
        ("<label class=ocn><a href='#o'>4</a></label><p>Lac,<span class=lnum>60</span>", "Lac,\n\n"),
        ("Da<span class=pagenum>[Pg xii]</span>, <a role=doc-backlink href='#a'>Ion</a>", "Da, Ion\n\n"),
        ("<ol><li value=7>a<li>b</ol>", "7) a\n8) b\n\n"),
        ("Vezi capitolul <a href='#c2'>2</a>, unde 1 < 2 <a b", "Vezi capitolul 2, unde 1 < 2 <a b\n\n"),
    ],
)
def test_a_page_gives_what_a_reader_would_say(html, text):
    document = parse_document(html, "html", "a.html")
    assert document.text() == text
    assert parse_document(as_html(document.blocks), "html", "again").text() == text


@pytest.mark.parametrize(
    ("markdown", "text"),
    [
        ("---\ntitle: T\n---\n# Titlu {#t}\n\nAi **2** me*re*.", "Titlu\n\nAi 2 mere.\n\n"),
        ("---\nDa.\n\n---\nNu.", "Da.\n\nNu.\n\n"),
        ("Vezi [ghidul](https://exemplu.ro/a) ![b](c.png) <b>da</b> a&nbsp;b", "Vezi ghidul da a b\n\n"),
        ("- [x] unu\n- `doi`\n\n1. trei", "unu\ndoi\n1) trei\n\n"),
        ("| a | b |\n|---|--:|\n| 1 | 2 |", "a, b\n1, 2\n\n"),
        ("Vechi.[^1]\n\n[^1]: O notă.", "Vechi.\n\n1) O notă.\n\n"),
        ("+++\ntitle = 'T'\n+++\nDa.", "Da.\n\n"),
        ("---\r\nTitle: T\r\n...\r\nDa.", "Da.\n\n"),
        ("# Unu {-}\n{: .no_toc }\n[Doi]{.mic} ![a](b){width=50%} {a, b}", "Unu\n\nDoi {a, b}\n\n"),
        ("Vezi [[Ana]], [[a/b|Ion]] și ==apoi== ![[c.png]] %%nu%% [@x, 3]", "Vezi Ana, Ion și apoi\n\n"),
        ("> [!faq]- De ce?\n\n:::tip Sfat\nDa.\n:::", "De ce?\n\nSfat Da.\n\n"),
        ("{% raw %}[Da]({% link a.md %}) {{< figure a >}} `{% a %}`", "Da {% a %}\n\n"),
        ("<div>\n**Da**\n</div>\n# Nu", "Da\n\nNu\n\n"),
        (
            "Scrie <numele> tău în <script> și <b>gata.\n\nDa.",
            "Scrie numele tău în script și gata.\n\nDa.\n\n",
        ),
        (
            r"Aria e \( \pi r^2 \) \[sic\]:" "\n\\[\nx = 2\n\\]",
            "Aria e \\(\\pi r^2\\) [sic]: \\(x = 2\\)\n\n",
        ),
        ("Da.[^x]\n[^7]: Fără semn.\n\n    Încă.\n[^b]: Alta.", "Da.\n\n7) Fără semn.\nÎncă.\nAlta.\n\n"),
        ("42.", "42.\n\n"),
        ("> [!NOTE]\n> Atenție.", "Atenție.\n\n"),
        ("Costă $5 sau $6, iar $a_1 * b_2$ e x.", "Costă $5 sau $6, iar \\(a_1 * b_2\\) e x.\n\n"),
    ],
)
def test_markdown_gives_its_text_alone(markdown, text):
    assert parse_document(markdown, "markdown", "a.md").text() == text


def test_the_indented_text_of_a_box_is_not_skipped_as_code():
    text = (
        '!!! note "Notă"\n\n    Da.\n\n    ```\n    !!! a\n    ```\n\n=== "Fila"\n    Nu.\n\nGata.\n\n    cod'
    )
    document = parse_document(text, "markdown", "a.md")
    assert document.text(skip_code=True) == "Notă\n\nDa.\n\nFila\n\nNu.\n\nGata.\n\n"
    assert [block.text for block in document.blocks if block.is_code] == ["!!! a", "cod"]


def said(synthesizer, *arguments, **options):
    return " ".join(
        word.text for each in synthesizer.utterances(*arguments, **options) for word in each.words
    )


def test_code_is_read_unless_it_is_skipped():
    text = "Ai **2** mere:\n\n```python\nana\n```"
    assert said(Synthesizer(), text, markup="markdown") == "ai două mere ana"
    assert said(Synthesizer(skip_code=True), text, markup="markdown") == "ai două mere"


def test_a_heading_pauses_longer_than_an_item_and_neither_runs_on():
    pauses_s = [
        each.phones[-1].duration_s
        for each in Synthesizer().utterances("# Lista\n- mere\n- pere\n\ngata", markup="markdown")
    ]
    assert len(pauses_s) == 4 and pauses_s[0] == pauses_s[2] > 1.2 * pauses_s[1]


@pytest.mark.parametrize("version", [2, 3])
def test_a_book_gives_its_pages_in_order_with_its_chapters_and_its_cover(version):
    book = parse_document(epub(PAGES, CONTENTS, version), "epub", "a.epub")
    assert book.text() == "Motto.\n\nUnu\n\nAna are mere.\n\nIon are pere.\n\n"
    assert [(each.title, len(each.blocks)) for each in book.chapters()] == [
        (book.title, 1),
        ("Primul", 2),
        ("Al doilea", 1),
    ]
    assert (book.title, book.author, book.cover) == ("Mara = #1; a & b", "Ioan Slavici", COVER)


def encryption(path):
    return {"META-INF/encryption.xml": f'<encryption><CipherReference URI="{path}"/></encryption>'}


def test_a_scrambled_font_is_no_obstacle():
    assert parse_document(epub(PAGES, CONTENTS, extra=encryption("book/font.otf")), "epub", "a.epub").blocks


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: epub(PAGES, CONTENTS, extra=encryption("book/c.xhtml")), "encrypted"),
        (lambda: epub({"a.xhtml": " " * 65_000_000}, {}), "limit of 64 MB"),
        (lambda: epub(PAGES, CONTENTS)[:-30], "not an EPUB"),
        (lambda: epub({"a.xhtml": "<i>" * 3000}, {}), "nested"),
        (
            lambda: epub(PAGES, CONTENTS, extra={"book/content.opf": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}),
            "entities",
        ),
    ],
)
def test_a_book_that_cannot_be_read_gets_one_line(cli, tmp_path, content, cause):
    (tmp_path / "a.epub").write_bytes(content())
    cli("say", "-f", tmp_path / "a.epub", "-o", tmp_path / "a.wav").assert_refused("a.epub", cause)


def test_say_text_and_batch_know_documents_by_their_extensions(cli, tmp_path):
    (texts := tmp_path / "texts").mkdir()
    (texts / "a.epub").write_bytes(epub({"a.xhtml": "<p>Ai <b>2</b> mere.</p>"}, {}))
    (texts / "b.md").write_text("Ai [2](x.html) mere.")
    (texts / "c.htm").write_bytes("<p>Ai <b>2</b> mere.".encode("utf-16"))
    assert cli("batch", texts, "-o", tmp_path / "out", "-j", 1).status == 0
    for path in texts.iterdir():
        assert cli("text", "-f", path).text == "ai două mere\n"
        assert cli("say", "-f", path, "-o", tmp_path / "one.wav").status == 0
        assert (tmp_path / "one.wav").read_bytes() == (tmp_path / "out" / f"{path.stem}.wav").read_bytes()


def test_a_batch_makes_a_file_of_each_chapter(cli, tmp_path):
    (tmp_path / "a.epub").write_bytes(epub(PAGES, CONTENTS))
    assert cli("batch", tmp_path / "a.epub", "-o", tmp_path / "out", "-j", 1).status == 0
    rows = json.loads((tmp_path / "out/manifest.json").read_text())["rows"]
    assert [row["file"] for row in rows] == ["01.wav", "02.wav", "03.wav"] and "Primul" in rows[1]["origin"]


PIECES = [
    "<p>",
    "</p>",
    "<td>",
    "<tr>",
    "</table>",
    "<ol>",
    "</ol>",
    "<li>",
    "<sup>",
    "<a href='#'>",
    "</a>",
    "<title>",
]
PIECES += [
    "<h1>",
    "<br>",
    "<![",
    "<!--",
    "<",
    "&",
    "1",
    "da",
    " ",
    "\n",
    "*",
    "|",
    "- ",
    "$",
    "[^1]",
    "```",
    "<math alttext>",
]


@given(
    st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.sampled_from(["html", "markdown", "epub"])
)
def test_no_text_crashes_a_reader(text, markup):
    with contextlib.suppress(RomvoxError):
        document = parse_document(text, markup, "a")
        assert sum(len(chapter.blocks) for chapter in document.chapters()) == len(document.blocks)
        assert all(block.text.strip() for block in document.blocks)


def test_a_page_of_contents_loses_its_links_and_keeps_its_other_text():
    links = "".join(f"<li><a href='c.xhtml#{n}'>Capitolul cu numărul {n}</a></li>" for n in range(3))
    book = parse_document(
        epub({"a.xhtml": f"<p>Ediția a doua.</p><ol>{links}</ol>", "c.xhtml": "Da."}, {}), "epub", "a"
    )
    assert book.text() == "Ediția a doua.\n\nDa.\n\n"


def test_plain_text_names_its_chapters_in_figures_or_in_words():
    assert all(
        map(is_heading, ["Capitolul al treilea", "CAPITOLUL PATRU", "Capitolul 5 Întoarcerea", "Epilog"])
    )
    assert not any(map(is_heading, ["Capitolul e gata.", "Capitolul 5 este lung", "Partea bună", "epilog"]))


def test_only_a_long_chapter_is_divided_at_its_sections():
    text = f"# A\n## a1\nDa.\n## a2\nDa.\n# B\nDa.\n## b1\n{'Da. ' * 20_000}\n## b2\nDa."
    assert [each.title for each in parse_document(text, "markdown", "a").chapters()] == ["A", "B", "b1", "b2"]
