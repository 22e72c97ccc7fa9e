"""Text to pronounced words: one folder a language, over shared machinery."""
