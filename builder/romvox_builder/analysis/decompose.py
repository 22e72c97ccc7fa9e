from romvox_builder.analysis.decomposition import decompose  # noqa: F401  # MOVED
