from romvox.io.praat import CONTOUR_RANGE_HZ as CONTOUR_RANGE_HZ  # MOVED
from romvox.io.praat import PitchContour as PitchContour
from romvox.io.praat import format_pitch_tier as format_pitch_tier
from romvox.io.praat import format_point_process as format_point_process
from romvox.io.praat import parse_pitch_tier as parse_pitch_tier
from romvox.io.praat import read_pitch_tier as read_pitch_tier
