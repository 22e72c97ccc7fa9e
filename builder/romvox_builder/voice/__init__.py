"""From a corpus to a voice, one stage a file. `pipeline` runs them in order."""
