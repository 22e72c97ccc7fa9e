"""Small EPUB files, for the tests of documents and audiobooks."""

import io
import zipfile

import numpy as np

from romvox_builder.plotting import grey_png

CONTAINER = """<container xmlns="urn:oasis:names:tc:opendocument:xmlns:container" version="1.0"><rootfiles>
<rootfile full-path="book/content.opf" media-type="application/oebps-package+xml"/></rootfiles></container>"""
COVER = grey_png(np.tile(np.linspace(0, 1, 32), (48, 1)))


def epub(pages, contents, version=3, extra=None, title="Mara = #1; a & b"):
    """Return a book's bytes. `pages` are bodies by file name, and `contents` are titles by link."""
    items = "".join(
        f'<item id="p{n}" href="{name.replace(" ", "%20")}" media-type="application/xhtml+xml"/>'
        for n, name in enumerate(pages)
    )
    spine = "".join(f'<itemref idref="p{n}"/>' for n in range(len(pages)))
    if version == 3:
        items += '<item id="toc" href="toc.xhtml" media-type="application/xhtml+xml" properties="nav"/>'
        items += '<item id="c" href="cover.png" media-type="image/png" properties="cover-image"/>'
        links = "".join(f'<li><a href="{link}">{name}</a></li>' for link, name in contents.items())
        toc = {"book/toc.xhtml": f'<nav epub:type="toc"><h1>Cuprins</h1><ol>{links}</ol></nav>'}
        spine = f'<itemref idref="toc"/>{spine}'
    else:
        items += '<item id="toc" href="toc.ncx" media-type="application/x-dtbncx+xml"/>'
        items += '<item id="c" href="cover.png" media-type="image/png"/>'
        point = '<navPoint><navLabel><text>{1}</text></navLabel><content src="{0}"/></navPoint>'
        points = "".join(point.format(*each) for each in contents.items())
        toc = {"book/toc.ncx": f"<ncx><navMap>{points}</navMap></ncx>"}
    package = f"""<?xml version="1.0"?><package xmlns="http://www.idpf.org/2007/opf" version="{version}.0">
    <metadata xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title.replace("&", "&amp;")}</dc:title>
    <dc:creator>Ioan Slavici</dc:creator><dc:language>ro</dc:language>
    <meta name="cover" content="c"/></metadata>
    <manifest>{items}</manifest><spine>{spine}</spine></package>"""
    files = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": CONTAINER,
        "book/content.opf": package,
    }
    files |= {
        f"book/{name}": f"<html><head><title/></head><body>{body}</body></html>"
        for name, body in pages.items()
    }
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in (files | toc | {"book/cover.png": COVER} | (extra or {})).items():
            archive.writestr(name, content)
    return stream.getvalue()
