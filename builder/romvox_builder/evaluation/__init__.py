"""Comparisons of engines: measures, statistics, listening tests and figures."""
