"""From a recording to its pitch, glottal closures and damped responses."""
