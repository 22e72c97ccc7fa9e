"""Learn the front end of a language from its pronouncing dictionary, or from its letters alone."""
