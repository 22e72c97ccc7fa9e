"""Speech from a recorded voice.

`engine` runs two steps. `selection` chooses the recorded half-phones, and `superposition` places their
damped responses at the new pitch and sums them. Where they go is a `plan`, which the other `techniques`
can render too.
"""
