"""A document as an audiobook: its parts are spoken and encoded on all cores, and ffmpeg joins them."""
