"""Files and streams: audio, text, lists, rule tables, Praat files and timings."""
