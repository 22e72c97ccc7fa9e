"""Speech from recorded units: unit choice, superposition and the baseline techniques."""
