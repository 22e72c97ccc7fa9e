"""Turn the Romanian descriptions of the Tux Paint stamps into a corpus for `romvox build`."""

import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from romvox.errors import RomvoxError
from romvox_inventory.atomic import replacing, write_text

HERE = Path(__file__).parent
INSTALLED = Path("/usr/share/tuxpaint/stamps")
AUDIO_ENDING = "_desc_ro.ogg"
TEXT_KEY = "ro.utf8="
PRICE = re.compile(r" \([$€\d. ]+\)")  # the coins' texts repeat their value in brackets, which she leaves out


def unpack(package: Path, folder: Path) -> None:
    """Unpack a .deb into `folder`."""
    if shutil.which("dpkg-deb") is None:
        raise RomvoxError(f"{package}: dpkg-deb is missing; unpack it with ar and tar, and give the folder")
    result = subprocess.run(["dpkg-deb", "-x", package.resolve(), folder], capture_output=True, check=False)
    if result.returncode:
        raise RomvoxError(f"{package}: not a Debian package")


def description(audio: Path) -> str:
    """Return the Romanian text of the stamp that `audio` describes, or "" if it has none."""
    path = audio.with_name(audio.name.removesuffix(AUDIO_ENDING) + ".txt")
    if not path.is_file():
        return ""
    # Other languages' lines are not always valid UTF-8.
    lines = path.read_bytes().decode(errors="replace").splitlines()
    text = next((line.removeprefix(TEXT_KEY) for line in lines if line.startswith(TEXT_KEY)), "")
    return " ".join(PRICE.sub("", text).split())


def recording_id(audio: Path, source: Path) -> str:
    """Name a recording after its path below `stamps`, so that every kind of source gives the same ids."""
    parts = audio.relative_to(source).parts
    if "stamps" in parts:
        parts = parts[parts.index("stamps") + 1 :]
    return "-".join(parts).removesuffix(AUDIO_ENDING)


def prepare(source: Path, corpus: Path) -> str:
    """Write the corpus, and return a summary."""
    found = {recording_id(audio, source): audio for audio in source.rglob(f"*{AUDIO_ENDING}")}
    if not found:
        raise RomvoxError(
            f"{source}: no *{AUDIO_ENDING} here; install tuxpaint-stamps-default or give its .deb"
        )
    (corpus / "audio").mkdir(parents=True, exist_ok=True)
    rows: dict[bytes, str] = {}
    untranscribed = 0
    for name, audio in sorted(found.items()):
        text, data = description(audio), audio.read_bytes()
        digest = hashlib.sha256(data).digest()
        if not text:
            untranscribed += 1
            print(f"{audio}: left out: no Romanian text", file=sys.stderr)
        elif digest not in rows:  # many stamps share one take
            rows[digest] = f"{name}|{text}\n"
            with replacing(corpus / "audio" / f"{name}.ogg") as temporary:
                temporary.write_bytes(data)
    write_text(corpus / "metadata.csv", "".join(rows.values()))
    write_text(corpus / "corpus.toml", (HERE / "corpus.toml").read_text(encoding="utf-8"))
    copies = len(found) - len(rows) - untranscribed
    return f"{corpus}: {len(rows)} recordings; left out {copies} copies and {untranscribed} with no text"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "source",
        nargs="?",
        type=Path,
        default=INSTALLED,
        help="a stamps folder or a .deb (default: %(default)s)",
    )
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="CORPUS", help="the folder to write"
    )
    args = parser.parse_args()
    try:
        with tempfile.TemporaryDirectory() as unpacked:
            if args.source.is_file():
                unpack(args.source, Path(unpacked))
            print(prepare(Path(unpacked) if args.source.is_file() else args.source, args.output))
    except (RomvoxError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
