"""Write a language's emoji.tsv from Unicode CLDR, as Debian's unicode-cldr-core installs it.

python tools/derive_emoji.py ro el en ms
"""

import argparse
import re
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

from romvox.packs import BUNDLED_FOLDER
from romvox.text.emoji import LONGEST, TABLE

CREDIT = """\
# The names of emoji, from Unicode CLDR by tools/derive_emoji.py, with no joiners or skin tones.
# Copyright 1991-2022 Unicode, Inc., under the licence in ../common/unicode-licence.txt.
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="+")
    parser.add_argument("--cldr", type=Path, default=Path("/usr/share/unicode/cldr/common"))
    args = parser.parse_args()
    for code in args.codes:
        names: dict[str, str] = {}
        for folder in ("annotations", "annotationsDerived"):
            for entry in ElementTree.parse(args.cldr / folder / f"{code}.xml").iterfind(".//*[@type='tts']"):
                key = "".join(c for c in entry.get("cp", "") if unicodedata.category(c) not in ("Cf", "Mn"))
                is_picture = key and unicodedata.category(key[0]) == "So" and key[0] > "\u2100"
                if is_picture and len(key) <= LONGEST and not re.search("[\U0001f3fb-\U0001f3ff]", key):
                    names.setdefault(key, " ".join((entry.text or "").split()))
        rows = "".join(f"{key}\t{name}\n" for key, name in sorted(names.items()))
        (BUNDLED_FOLDER / code / TABLE).write_text(CREDIT + rows, "utf-8")


if __name__ == "__main__":
    main()
