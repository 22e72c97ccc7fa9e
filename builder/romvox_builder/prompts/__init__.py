"""Scripts to read aloud, chosen to cover a language's diphones."""
