"""The recording page of `romvox record`."""
