"""The Klatt synthesiser, KLSYN88: parameter frames in, samples out."""
