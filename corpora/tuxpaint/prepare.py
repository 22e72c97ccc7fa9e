"""Turn the spoken descriptions of the Tux Paint stamps into a corpus for `romvox build`."""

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

INSTALLED = Path("/usr/share/tuxpaint/stamps")
# Each language's speakers, as the stamps' change log credits them, and a name for the voice.
SPEAKERS = {
    "ro": ("Tabbytha", "tabbytha"),
    "be": ("Kseniya Buraya", "kseniya"),
    "bg": ("Krasimir Petkov", "krasimir"),
    "ca": ("Pere Pujal Carabantes", "pere"),
    "da": ("Joe Dalton", "joe"),
    "el": ("Kiriaki Serafeim", "kiriaki"),
    "es": ("Estefanía Ortiz", "estefania"),
    "fr": ("PaulK and Jacques Chion", "paulk"),
    "ru": ("Edwin Veber", "edwin"),
}
CREDIT = "Spoken by {} for the Tux Paint stamps, copyright 2002-2022 Bill Kendrick and contributors"
PRICE = re.compile(r" \([$€\d., ]+\)")  # the coins' texts repeat their value in brackets, which is not read


def unpack(package: Path, folder: Path) -> None:
    """Unpack a .deb into `folder`."""
    if shutil.which("dpkg-deb") is None:
        raise RomvoxError(f"{package}: dpkg-deb is missing; unpack it with ar and tar, and give the folder")
    result = subprocess.run(["dpkg-deb", "-x", package.resolve(), folder], capture_output=True, check=False)
    if result.returncode:
        raise RomvoxError(f"{package}: not a Debian package")


def description(audio: Path, language: str) -> str:
    """Return the text of the stamp that `audio` describes, or "" if it has none in the language."""
    path, key = audio.with_name(audio.name.rpartition("_desc_")[0] + ".txt"), f"{language}.utf8="
    if not path.is_file():
        return ""
    # Other languages' lines are not always valid UTF-8.
    lines = path.read_bytes().decode(errors="replace").splitlines()
    text = next((line.removeprefix(key) for line in lines if line.startswith(key)), "")
    return " ".join(PRICE.sub("", text).split())


def recording_id(audio: Path, source: Path) -> str:
    """Name a recording after its path below `stamps`, so that every kind of source gives the same ids."""
    parts = audio.relative_to(source).parts
    if "stamps" in parts:
        parts = parts[parts.index("stamps") + 1 :]
    return "-".join(parts).rpartition("_desc_")[0]


def prepare(source: Path, corpus: Path, language: str = "ro") -> str:
    """Write the corpus, and return a summary."""
    ending = f"_desc_{language}.ogg"
    found = {recording_id(audio, source): audio for audio in source.rglob(f"*{ending}")}
    if not found:
        raise RomvoxError(f"{source}: no *{ending} here; install tuxpaint-stamps-default or give its .deb")
    (corpus / "audio").mkdir(parents=True, exist_ok=True)
    rows: dict[bytes, str] = {}
    untranscribed = 0
    for name, audio in sorted(found.items()):
        text, data = description(audio, language), audio.read_bytes()
        digest = hashlib.sha256(data).digest()
        if not text:
            untranscribed += 1
            print(f"{audio}: left out: no text in {language}", file=sys.stderr)
        elif digest not in rows:  # many stamps share one take
            rows[digest] = f"{name}|{text}\n"
            with replacing(corpus / "audio" / f"{name}.ogg") as temporary:
                temporary.write_bytes(data)
    write_text(corpus / "metadata.csv", "".join(rows.values()))
    speaker, name = SPEAKERS[language]
    about = {
        "name": name,
        "language": language,
        "credit": CREDIT.format(speaker),
        "licence": "GPL-2.0-or-later",
    }
    write_text(corpus / "corpus.toml", "".join(f'{key} = "{value}"\n' for key, value in about.items()))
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
    parser.add_argument("--lang", choices=SPEAKERS, default="ro", help="default: %(default)s")
    args = parser.parse_args()
    try:
        with tempfile.TemporaryDirectory() as unpacked:
            if args.source.is_file():
                unpack(args.source, Path(unpacked))
            print(prepare(Path(unpacked) if args.source.is_file() else args.source, args.output, args.lang))
    except (RomvoxError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
