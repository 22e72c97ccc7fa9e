"""Numbers, dates, quantities and signs in words, for any language: see docs/numbers.md."""
