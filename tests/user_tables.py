"""Tables in the user's own folder of a language."""

from romvox.folders import config_folder


def write_table(language, name, text):
    path = config_folder() / "languages" / language / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path
