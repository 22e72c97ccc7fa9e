from pathlib import Path

FOLDER = Path(__file__).parent  # MOVED: use the pack
