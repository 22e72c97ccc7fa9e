"""Fit a speaker's mapping for the features engine, and invert it."""
