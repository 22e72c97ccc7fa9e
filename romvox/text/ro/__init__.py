"""The home that Romanian had in release 1, kept for programs that import from it."""
