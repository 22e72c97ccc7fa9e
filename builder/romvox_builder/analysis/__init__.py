"""From a recording to its `pitch`, then its glottal `closures`, then its `decomposition` into responses."""
