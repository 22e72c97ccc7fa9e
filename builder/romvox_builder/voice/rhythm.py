from romvox_builder.voice.durations import fit_durations  # noqa: F401  # MOVED
