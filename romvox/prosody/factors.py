from romvox.prosody.durations import *  # noqa: F403  # MOVED
