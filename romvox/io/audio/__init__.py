"""Reading, writing and playing audio."""
