"""Speak many texts into a folder, on all cores or on a cluster, and resume after a stop."""
