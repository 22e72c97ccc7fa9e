"""The ROMVOX voice format and the bundled voice."""
