"""The bundled languages, one folder each. `romvox.packs` finds them."""
