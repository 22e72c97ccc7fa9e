"""The name that release 1 documented for `romvox.languages.ro.pronounce.explain`."""

from romvox.languages.ro.pronounce import explain

__all__ = ["explain"]
