"""General signal processing: arrays in, arrays out."""
