from romvox_builder.voice.segmentation import STRESS_MARK, Segmentation, find_words  # noqa: F401  # MOVED
