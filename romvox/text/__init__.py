"""From text to pronounced words, in any language. The languages themselves are in `romvox.languages`."""
