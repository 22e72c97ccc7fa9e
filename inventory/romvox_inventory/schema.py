"""The names, types and limits of the HDF5 voice format. docs/voice-format.md explains each."""

FORMAT = "romvox-voice"
FORMAT_VERSION = 2

TEXT_ATTRIBUTES = ("name", "language", "credit", "licence")
JSON_ATTRIBUTES = ("durations", "settings")
TEXT_LISTS = ("phones", "recordings")
PIECE_GROUPS = ("responses", "remainder")

CYCLE_COLUMNS = {"closures": "<f8", "periods": "<f4", "stretches": "<i4"}
PIECE_COLUMNS = {"samples": "<i2", "offsets": "<i8", "starts": "<i8", "scales": "<f4"}
FORMAT_1_UNIT_COLUMNS = {
    "phone": "<i2",
    "half": "i1",
    "before": "<i2",
    "after": "<i2",
    "stressed": "i1",
    "start": "<i8",
    "end": "<i8",
    "f0_hz": "<f4",
    "cost": "<f4",
    "edges": "<f4",
    "recording": "<i4",
    "recording_start_s": "<f4",
}
UNIT_COLUMNS = FORMAT_1_UNIT_COLUMNS | {"edge_f0_hz": "<f4", "edge_db": "<f4", "position": "i1"}
POSITIONS = 3  # the width of units/position
LEARNED_TYPE = "<f4"
FRONT_END_COLUMNS = {"about": "u1", "words": "u1", "keys": "<u4", "costs": "u1", "backoffs": "u1"}

MAX_BYTES = 2 * 1024**3  # of all arrays together
MAX_INFLATION = 20  # arrays may be this many times the size of a compressed file
MAX_PHONES = 1000
MAX_EDGE_FEATURES = 64
MAX_LEARNED_ARRAYS = 100
MAX_UNIT_S = 5.0
MAX_RESPONSE_S = 1.0
MIN_SAMPLE_RATE, MAX_SAMPLE_RATE = 8000, 96_000
MIN_F0_HZ, MAX_F0_HZ = 20.0, 2000.0
