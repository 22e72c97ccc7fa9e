"""Read the tables of frames and trajectories that commands print."""

import numpy as np


def columns(text):
    rows = [line.split("\t") for line in text.splitlines()]
    header = next(index for index, row in enumerate(rows) if row[0] == "TIME")
    return dict(zip(rows[header], np.array(rows[header + 1 :], float).T, strict=True))
