"""ROMVOX: a Romanian speech synthesiser."""
