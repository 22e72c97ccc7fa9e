"""What to compare the engines on: lines of text, or recordings."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from romvox.errors import Report, RomvoxError
from romvox.io.textfile import display_name, read_text
from romvox.packs import Pack, load_pack
from romvox_builder.corpus.files import AUDIO_SUFFIXES, Files
from romvox_builder.corpus.read import read_corpus
from romvox_builder.prompts import SENTENCES, TEST_SENTENCES, listed_texts, own_sentences

OWN_SENTENCES_USED = 12
TEXT_SUFFIXES = (".txt", ".csv", ".tsv", ".jsonl")


@dataclass(frozen=True, slots=True)
class Item:
    """A text to speak, or a recording to shift with its transcript if it has one."""

    id: str
    origin: str  # for messages
    text: str | None = None
    audio: Path | None = None
    decoded: bool = False  # whether the text came from a user's file, in some encoding


def gather_items(
    inputs: Sequence[str],
    files: Sequence[str],
    texts: Sequence[str],
    *,
    encoding: str | None,
    language: str,
    report: Report,
    pack: Pack | None = None,
) -> list[Item]:
    """Return the items, with distinct ids. An input is audio, a folder, a text file or text itself.

    With no input at all, they are the first sentences that the language has of its own.
    """

    def items_in(text: str, name: str, *, decoded: bool = False) -> list[Item]:
        rows = listed_texts(text, name, report)
        return [Item(row.id or "", row.origin, row.text, decoded=decoded) for row in rows]

    def file_items(path: str) -> list[Item]:
        text = read_text(path, encoding=encoding, language=language)
        return items_in(text, display_name(path), decoded=True)

    items = (
        [] if inputs or files or texts else _own_items(pack if pack and pack.carried else load_pack(language))
    )
    items += [item for text in texts for item in items_in(text, "text")]
    items += [item for path in files for item in file_items(path)]
    for name in inputs:
        suffix = Path(name).suffix.lower()
        if os.path.isdir(name):  # noqa: PTH112 (pathlib raises on a text that is too long for a file name)
            items += _folder(Path(name), encoding, report)
        elif suffix in AUDIO_SUFFIXES:
            if not Path(name).exists():
                raise RomvoxError(f"{name}: no such file")
            items.append(Item(Path(name).stem, name, audio=Path(name)))
        elif name == "-" or suffix in TEXT_SUFFIXES or os.path.exists(name):  # noqa: PTH110
            items += file_items(name)
        elif "/" in name and len(name.split()) == 1:
            raise RomvoxError(f"{name}: no such file or folder; to speak it, give it with --text")
        else:
            items += items_in(name, "text")
    if not items:
        raise RomvoxError(
            f"{', '.join(map(display_name, [*inputs, *files])).strip() or 'text'}: nothing to compare"
        )
    if len({item.audio is None for item in items}) > 1:
        text = next(item for item in items if item.audio is None)
        raise RomvoxError(f"give text or recordings, not both: {text.origin} is {text.text!r:.60}")
    return list(_named(items))


def _own_items(pack: Pack) -> list[Item]:
    lines = own_sentences(pack, TEST_SENTENCES) or own_sentences(pack)
    if not lines:
        raise RomvoxError(
            f"{pack.name} has no sentences of its own in {TEST_SENTENCES} or {SENTENCES}: give some text"
        )
    return [Item("", line.origin, line.text.strip()) for line in lines[:OWN_SENTENCES_USED]]


def _named(items: Sequence[Item]) -> Iterator[Item]:
    """Give every item an id of its own, since scores are paired by it."""
    taken = set()
    for number, item in enumerate(items, 1):
        name = item.id or str(number)
        while name in taken:
            name = f"{name}-{number}"
        taken.add(name)
        yield replace(item, id=name)


def _folder(folder: Path, encoding: str | None, report: Report) -> list[Item]:
    """Return a corpus's recordings with their transcripts, or all the audio of a folder that is no corpus."""
    corpus = read_corpus(folder, encoding=encoding)
    if any(recording.text for recording in corpus.recordings):
        for problem in corpus.problems:
            report(str(problem))
        return [
            Item(take.id, str(take.audio), take.text, take.audio, decoded=True) for take in corpus.recordings
        ]
    return [Item(path.stem, str(path), audio=path) for path in Files(folder).with_suffix(AUDIO_SUFFIXES)]
