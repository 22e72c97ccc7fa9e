"""Reading and checking a folder of recordings."""
