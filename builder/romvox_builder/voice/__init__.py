"""From a corpus to a voice. `pipeline` runs these stages in order, with `workers` to share them out.

1. `takes` cleans and analyses each recording, and `checking` reports those that cannot be used.
2. `segmentation` finds each phone in time.
3. `measurement` halves every phone, and measures its spectrum and pitch.
4. `equalisation` evens out level and timbre.
5. `durations` learns the speaker's rhythm.
6. `pruning` grades the halves, and `units` describes them all as a draft voice.
7. `learning` fits the speaker's `delivery` and `pausing`, and tries the draft out in `rehearsal`.
8. `cutting` decomposes the recordings, and cuts out the halves that `pruning` keeps.
"""
