"""`romvox record`: a page on which to record a script, build the voice and hear it."""

import argparse
import json
import threading
import webbrowser
from pathlib import Path

from romvox.cli import tell
from romvox.cli.files import kind_of_output
from romvox.errors import RomvoxError, import_extra, warn
from romvox.folders import make_folder
from romvox.io.textfile import read_text
from romvox.listening import announced, listen
from romvox.packs import default_language
from romvox.text.language import language_of
from romvox_builder.cli import prompts
from romvox_builder.corpus.files import AUDIO_SUFFIXES, Files
from romvox_builder.corpus.read import SETTINGS_FILE, read_settings
from romvox_builder.language.packs import pack_for
from romvox_builder.studio.script import SCRIPT_FILE, Script
from romvox_inventory.atomic import write_text

DEFAULT_PORT = 5181


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="for the takes; it may be new")
    parser.add_argument("-o", "--output", type=Path, metavar="VOICE.h5", help="default: FOLDER/NAME.h5")
    parser.add_argument("--lang", metavar="CODE", help=f"the language (default: {default_language()})")
    parser.add_argument("--dictionary", type=Path, metavar="FILE", help="as for build")
    parser.add_argument("-f", "--file", action="append", default=[], help="text to choose a new script from")
    parser.add_argument(
        "-n", "--count", type=int, help=f"lines of a new script (default: {prompts.USUAL_COUNT})"
    )
    parser.add_argument(
        "--port",
        type=int,
        default=DEFAULT_PORT,
        metavar="P",
        help="0 takes a free one (default: %(default)s)",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(args: argparse.Namespace) -> None:
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "server")
    from romvox.server.app import create_server
    from romvox_builder.studio.app import Studio, create_app

    voice = args.output or args.folder / f"{args.folder.resolve().name}.h5"
    kind_of_output(voice, "a voice's recordings")
    with listen("127.0.0.1", args.port) as listener:
        script, flags = _script(args)
        studio = Studio(script, voice, flags)
        address = f"http://{announced(listener)}/"
        print(f"Record at {address} (Ctrl-C stops it)", flush=True)
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            create_server(create_app(studio)).run([listener])
        finally:
            if studio.build:
                studio.build.stop()


def _script(args: argparse.Namespace) -> tuple[Script, list[str]]:
    """Return the folder's script, which is written first if it has none, and the flags that build it."""
    folder: Path = args.folder
    make_folder(folder)
    settings = read_settings(folder / SETTINGS_FILE)
    code = args.lang or settings.get("language") or default_language()
    dictionary = args.dictionary or (folder / settings["dictionary"] if "dictionary" in settings else None)
    flags = [f"--lang={code}", *([f"--dictionary={dictionary.absolute()}"] if dictionary else [])]
    if (folder / SCRIPT_FILE).exists():
        if args.file or args.count:
            warn(f"--file and --count have no effect: {folder / SCRIPT_FILE} is the script")
    elif Files(folder).with_suffix(AUDIO_SUFFIXES):
        raise RomvoxError(f"{folder}: holds audio but no {SCRIPT_FILE}: record into a folder of its own")
    else:
        prompts.configure(parser := argparse.ArgumentParser())
        chosen = [f"--file={file}" for file in args.file] + [f"--count={args.count}"] * (
            args.count is not None
        )
        prompts.run(parser.parse_args([f"--output={folder / SCRIPT_FILE}", *flags, *chosen]))
    if not (
        folder / SETTINGS_FILE
    ).exists():  # so that a plain `romvox build` or `romvox record` goes on alike
        kept = {"language": code} | ({"dictionary": str(dictionary.absolute())} if dictionary else {})
        write_text(
            folder / SETTINGS_FILE,
            "".join(f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in kept.items()),
        )
    texts = [read_text(folder / SCRIPT_FILE, language=code)]
    return Script(folder, language_of(pack_for(code, dictionary, texts, warn, tell))), flags
