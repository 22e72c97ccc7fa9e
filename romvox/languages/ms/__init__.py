"""Malay, as it is written and read aloud in Malaysia."""
