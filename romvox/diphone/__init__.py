"""Speech from a recorded voice.

`engine` runs two steps. `selection` chooses the recorded half-phones, and `superposition` places their
damped responses at the new pitch and sums them. Where they go is a `plan`, which the other `techniques`
can render too.

A voice that has learned its speaker takes part in planning: its `performer` predicts `targets`, chooses the
units and takes their own pitch and timing. `following` then places their cycles.
"""
