from romvox_builder.pages import Markup, tag  # noqa: F401  # MOVED
