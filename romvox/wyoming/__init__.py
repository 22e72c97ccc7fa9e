"""A server of the Wyoming protocol, by which Home Assistant speaks."""
