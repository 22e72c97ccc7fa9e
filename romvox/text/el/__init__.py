"""Modern Greek."""
