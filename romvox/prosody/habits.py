"""Lay a recorded speaker's habits of phrasing over a language's table."""

from romvox.engine import Phrasing
from romvox.prosody.cues import WORD_CLASSES
from romvox.prosody.tables import ProsodyTable

# For each array of `Phrasing`: its section of the table, its rows there, and the range of its numbers.
# Voices store the rows in this order, so it may not change.
ROWS = {
    "pauses_s": ("pauses", ("breath", *",()—:;….!?¶"), (0.0, 5.0)),
    "boundaries": ("boundaries", WORD_CLASSES, (-10.0, 10.0)),
    "breath_syllables": ("phrasing", ("breath_syllables",), (4.0, 1000.0)),
}
SAME = 1e-4  # the voice holds the table's numbers in single precision


def with_habits(table: ProsodyTable, phrasing: Phrasing) -> ProsodyTable:
    """Return `table` with the speaker's own numbers, but for rows that someone has changed since."""
    changes = {}
    for (section, names, (low, high)), values in zip(ROWS.values(), phrasing, strict=True):
        rows = getattr(table, section)
        changes[section] = rows | {
            name: min(max(own, low), high)
            for name, ruled, own in zip(names, *values.tolist(), strict=True)
            if own != ruled and abs(rows[name] - ruled) < SAME
        }
    return table._replace(**changes)
