from romvox.prosody.pho import format_pho, read_pho  # noqa: F401  # MOVED
