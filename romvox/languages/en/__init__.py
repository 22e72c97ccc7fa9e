"""American English, read by the CMU Pronouncing Dictionary."""
