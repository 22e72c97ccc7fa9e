from romvox_builder.voice.checking import CheckedRecording as Reading  # noqa: F401  # MOVED
