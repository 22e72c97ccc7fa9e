"""Pronounced words to utterances: phrasing, durations and intonation."""
