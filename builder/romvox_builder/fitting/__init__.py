"""Fit the formant engines and the duration rules to a corpus."""
