"""`romvox book`: an audiobook with chapters."""

import argparse
import shutil
from pathlib import Path

from tqdm import tqdm

from romvox.audiobook import ffmpeg
from romvox.audiobook.binding import bind_folder, bind_m4b
from romvox.audiobook.parts import Narrator, speak_parts
from romvox.cli import tell
from romvox.cli.batch import MAX_JOBS, job_from
from romvox.cli.files import check_outputs
from romvox.cli.options import add_speech_options
from romvox.documents import Document, read_document
from romvox.documents.document import from_paragraphs
from romvox.errors import RomvoxError, check_range, os_error, warn
from romvox.folders import make_folder
from romvox.io.audio.formats import AUDIO_EXTENSIONS
from romvox.io.textfile import read_lines
from romvox.offers import primary_tag
from romvox.processes import available_cores
from romvox.settings import DOCUMENTS, markup_of
from romvox.synthesizer import language_for, pronounceable
from romvox.text.paragraphs import plain_paragraphs
from romvox.text.ssml import each_once

WHOLE_BOOKS = (".m4b", ".m4a")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an EPUB, or Markdown, HTML or plain text")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="an .m4b file, or a folder (default: FILE's name, as .m4b)",
    )
    parser.add_argument("--format", choices=("mp3", "m4a"), help="of the files in a folder (default: mp3)")
    parser.add_argument("--title", help="default: the book's own")
    parser.add_argument("--author", help="default: the book's own")
    parser.add_argument("--cover", type=Path, metavar="PICTURE", help="default: the book's own")
    parser.add_argument("--markup", choices=("text", *DOCUMENTS), help="of FILE (default: by its extension)")
    parser.add_argument("--encoding", metavar="NAME", help="of FILE (default: detected)")
    parser.add_argument("-j", "--jobs", type=int, metavar="N", help="processes (default: one for each core)")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    add_speech_options(parser)


def run(args: argparse.Namespace) -> None:
    jobs = available_cores() if args.jobs is None else args.jobs
    check_range("--jobs", jobs, 1, MAX_JOBS)
    output: Path = args.output or Path(f"{Path(args.file).stem}.m4b")
    is_whole = output.suffix.lower() in WHOLE_BOOKS
    if output.suffix.lower() in AUDIO_EXTENSIONS or (is_whole and args.format):
        raise RomvoxError(f"{output}: a book is one .m4b file, or a folder of files in some --format")
    if output.exists() and output.is_dir() == is_whole:
        raise RomvoxError(
            f"{output}: cannot write: it is {'a folder' if is_whole else 'a file, not a folder'}"
        )
    check_outputs([output], [args.file, args.voice, args.cover, *args.lexicon])
    ffmpeg.find_ffmpeg()
    extension = "m4a" if is_whole else args.format or "mp3"
    narrator = Narrator(job_from(args), ffmpeg.MP3 if extension == "mp3" else ffmpeg.AAC)
    book = _book(args, narrator)
    chapters = book.chapters()
    work = output.with_name(f".{output.name}.parts") if is_whole else output / ".romvox-parts"
    parts = narrator.divide(chapters, work)
    pronounceable(
        narrator.synthesizer, (block.text + "\n" for block in book.blocks), "text", args.file, lambda _: None
    )
    make_folder(work)
    needed = list({part.file: part for part in parts if not part.file.exists()}.values())
    total, left = (sum(len(part.html) for part in each) for each in (parts, needed))
    tqdm.monitor_interval = 0  # its thread would not mix with forking
    with tqdm(
        total=total, initial=total - left, unit=" characters", unit_scale=True, disable=args.quiet
    ) as bar:
        speak_parts(narrator, needed, jobs, each_once(warn), lambda part: bar.update(len(part.html)))
    voice = f"ROMVOX, {Path(args.voice).stem}" if args.voice else "ROMVOX"
    if is_whole:
        bind_m4b(book, chapters, parts, voice, narrator.synthesizer.sample_rate, output)
    else:
        bind_folder(book, chapters, parts, voice, extension, output)
    shutil.rmtree(work, ignore_errors=True)
    kept = len({part.file for part in parts}) - len(needed)
    tell(
        f"wrote {output}: {len(chapters)} chapters" + f", with {kept} parts from an earlier run" * bool(kept)
    )


def _book(args: argparse.Namespace, narrator: Narrator) -> Document:
    markup, code = args.markup or markup_of(args.file), narrator.synthesizer.lang
    if markup in DOCUMENTS:
        book = read_document(args.file, markup, args.encoding, code)
    elif markup == "text":
        lines = read_lines(args.file, encoding=args.encoding, language=code)
        book = from_paragraphs(plain_paragraphs(lines, language_for(narrator.synthesizer)))
    else:
        raise RomvoxError(
            f"{args.file}: a book is EPUB, Markdown, HTML or plain text; say and batch read {markup}"
        )
    own, spoken = primary_tag(book.language), primary_tag(code)
    if own not in ("", "und", spoken) and not args.lang:
        warn(f"{args.file}: it is marked as {own[:20]!r}, and is read as {code!r}: see --lang and --voice")
    book.title = args.title or book.title or Path(args.file).stem
    book.author = args.author or book.author
    try:
        picture = args.cover.read_bytes() if args.cover else book.cover
    except OSError as error:
        raise os_error(args.cover, "read", error) from error
    book.cover = (picture and ffmpeg.as_cover(picture)) or b""
    if args.cover and not book.cover:
        raise RomvoxError(f"{args.cover}: not a JPEG, PNG, GIF or WebP picture")
    if picture and not book.cover:
        warn(f"{args.file}: its cover is not a JPEG, PNG, GIF or WebP picture, and is left out")
    return book
