"""Turn Asterisk's telephone prompts, as Debian packages them, into a corpus for `romvox build`."""

import argparse
import gzip
import re
import shutil
import subprocess
import sys
from pathlib import Path

from romvox.errors import RomvoxError
from romvox_inventory.atomic import write_text

# Each language's folder of sounds, its speaker, and the years of her copyright.
SPEAKERS = {
    "en": ("en_US_f_Allison", "Allison Smith", "2003-2010"),
    "es": ("es_MX_f_Allison", "Allison Smith", "2003-2010"),
    "fr": ("fr_CA_f_June", "June Wallack", "2006-2008"),
}
NOTE = re.compile(r"\[[^\]]*\]|\([^)]*\)|<[^>]*>")  # such as "[ascending tones]", which nobody says
BATCH = 50  # files that one run of ffmpeg decodes


def transcripts(path: Path) -> dict[str, str]:
    """Return the text of each prompt by its name. That of a tone or a silence is empty."""
    lines = gzip.decompress(path.read_bytes()).decode("utf-8-sig").splitlines()
    rows = (line.partition(":") for line in lines if not line.startswith(";"))
    return {name.strip(): " ".join(NOTE.sub(" ", text).split()) for name, _, text in rows}


def decode(pairs: list[tuple[Path, Path]]) -> None:
    """Decode each G.722 file to the FLAC file beside it."""
    inputs = [part for source, _ in pairs for part in ("-f", "g722", "-i", f"file:{source}")]
    outputs = [part for n, (_, target) in enumerate(pairs) for part in ("-map", str(n), f"file:{target}")]
    done = subprocess.run(
        ["ffmpeg", "-nostdin", "-v", "error", "-y", *inputs, *outputs],
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise RomvoxError(f"ffmpeg: {done.stderr.strip().splitlines()[-1]}")


def prepare(language: str, root: Path, corpus: Path) -> str:
    """Write the corpus, and return a summary."""
    folder, speaker, years = SPEAKERS[language]
    package, sounds = f"asterisk-core-sounds-{language}", root / "usr/share/asterisk/sounds" / folder
    listing = root / "usr/share/doc" / package / f"core-sounds-{language}.txt.gz"
    found = {
        path.relative_to(sounds).with_suffix("").as_posix(): path for path in sorted(sounds.rglob("*.g722"))
    }
    if not found or not listing.is_file():
        raise RomvoxError(f"{listing if found else sounds}: missing; install {package} and {package}-g722")
    if shutil.which("ffmpeg") is None:
        raise RomvoxError("the sounds are in G.722, which needs ffmpeg: install it")
    texts = transcripts(listing)
    ids = {name: name.replace("/", "-") for name in found if any(map(str.isalnum, texts.get(name, "")))}
    (corpus / "audio").mkdir(parents=True, exist_ok=True)
    pairs = [(found[name], corpus / "audio" / f"{id}.flac") for name, id in ids.items()]
    for start in range(0, len(pairs), BATCH):
        decode(pairs[start : start + BATCH])
    write_text(corpus / "metadata.csv", "".join(f"{id}|{texts[name]}\n" for name, id in ids.items()))
    write_text(
        corpus / "corpus.toml",
        f'name = "{speaker.split()[0].lower()}-{language}"\nlanguage = "{language}"\n'
        f'credit = "Spoken by {speaker} for Asterisk, copyright {years} {speaker}"\n'
        'licence = "CC-BY-SA-3.0"\n',
    )
    return f"{corpus}: {len(ids)} recordings; left out {len(found) - len(ids)} that are tones or have no text"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lang", required=True, choices=SPEAKERS)
    parser.add_argument("--root", type=Path, default=Path("/"), help="where the packages are unpacked")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="CORPUS", help="the folder to write"
    )
    args = parser.parse_args()
    try:
        print(prepare(args.lang, args.root, args.output))
    except (RomvoxError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
