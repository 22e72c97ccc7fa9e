"""The names of array types. Each function's docstring gives the shapes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.floating[Any]]  # of either width: the compiled loops take only the widths below
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Indices = NDArray[np.intp]  # what numpy's searches and sorts give: 32 bits wide on some systems
Mask = NDArray[np.bool_]
