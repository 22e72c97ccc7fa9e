"""Speech without recordings: the Klatt synthesiser and its controllers."""
