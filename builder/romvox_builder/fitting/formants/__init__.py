"""Formants of recorded speech: tracking them, measuring targets and learning rules."""
