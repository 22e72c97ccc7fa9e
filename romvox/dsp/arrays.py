"""The names of array types. Each function's docstring gives the shapes."""

import numpy as np
from numpy.typing import NDArray

from romvox_inventory.decomposition import Samples

__all__ = ["Doubles", "Floats", "Indices", "Int32s", "Int64s", "Mask", "Samples"]

# `Samples` are floats of either width. The compiled loops take only the widths that they name.
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Indices = NDArray[np.intp]  # what numpy's searches and sorts give: 32 bits wide on some systems
Mask = NDArray[np.bool_]
