"""Choose how a corpus's text is read: by an installed language, by a dictionary, or by its letters."""

from collections.abc import Sequence

from romvox.errors import Report, RomvoxError
from romvox.front_end import DICTIONARY_FILE
from romvox.io.textfile import Source, display_name
from romvox.packs import Pack, has_pack, is_code, pack_or_common


def pack_for(
    code: str,
    dictionary: Source | None,
    texts: Sequence[str],
    report: Report,
    inform: Report,
    encoding: str | None = None,
) -> Pack:
    """Return the pack that reads `texts`. Unless letter rules do, it carries a front end for a voice to keep.

    `report` is told of what is skipped or lacking, and `inform` of how good the learned rules are.
    """
    if not is_code(code):
        raise RomvoxError(f"{code[:40]!r} is not a language's code, such as fr or pt-BR")
    pack = pack_or_common(code)
    if dictionary is None and has_pack(code) and not pack.table(DICTIONARY_FILE):
        return pack
    from romvox_builder.language import front_ends
    from romvox_builder.language.dictionaries import read_dictionary
    from romvox_builder.language.usage import with_usage

    if dictionary is not None:
        words = read_dictionary(dictionary, report, encoding=encoding, language=code)
        pack = pack._replace(
            carried=front_ends.learn_front_end(words, pack, display_name(dictionary), report, inform)
        )
    elif not has_pack(code):
        pack = pack._replace(
            carried=front_ends.letters_front_end(texts, pack, f"the language {code}", report)
        )
    return with_usage(pack, texts)
