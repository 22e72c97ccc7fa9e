"""Control by rule: a language's tables turn an utterance into frames."""
