"""Find where each phone lies, with models trained from nothing on the corpus itself."""
