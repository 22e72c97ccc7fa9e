"""The spoken text of SubRip and WebVTT subtitles. Their times are too rough to cut by, and are not used."""

import html
import re
from pathlib import Path

from romvox.errors import RomvoxError

TIMES = re.compile(r"\s*\d[\d:.,]*\s*-+>\s*\d")
MARKUP = re.compile(r"<[^<>\n]{0,200}>|\{\\[^{}\n]{0,200}\}")
# Notes such as [music], the name of who speaks, and the dashes and signs that open a line.
UNSPOKEN = re.compile(
    r"\[[^\[\]]{0,1000}\]|^\([^()]*\)$|^(?:>>|[-–—])\s*|^[A-Z][A-Z ]{1,30}:\s|[♪♫]", re.MULTILINE
)


def subtitle_text(content: str, path: Path) -> str:
    """Return the words of the cues, each on the line that it has in the file. All other lines are blank."""
    lines, in_cue, cues, last = content.split("\n"), False, 0, ""
    kept = [""] * len(lines)
    for index, line in enumerate(lines):
        if TIMES.match(line):
            in_cue, cues = True, cues + 1
            if index and lines[index - 1].strip().isdigit():  # the cue's number, with no blank line before
                kept[index - 1] = ""
        elif in_cue and line.strip():
            text = html.unescape(MARKUP.sub("", line)).replace("\n", " ").strip()
            if text != last:  # captions that roll show each line twice
                kept[index] = last = text
        elif not line:
            in_cue = False
    if not cues:
        raise RomvoxError(f"{path}: holds no subtitles: expected lines such as 00:00:01,000 --> 00:00:04,000")
    return UNSPOKEN.sub(lambda found: "\n" * found[0].count("\n"), "\n".join(kept))
