"""From a corpus to a voice. `pipeline` runs these stages in order, with `workers` to share them out.

1. `takes` cleans and analyses each recording, and `checking` reports those that cannot be used.
2. `segmentation` finds each phone in time.
3. `measurement` halves every phone, and measures its spectrum and pitch.
4. `equalisation` evens out level and timbre.
5. `pruning` grades the halves, and keeps the best.
6. `cutting` decomposes the recordings, and cuts those halves out as units.
7. `durations` learns the speaker's rhythm.
"""
