"""The array type for times, jobs and values, which are whole numbers throughout."""

import numpy as np
from numpy.typing import NDArray

Whole = NDArray[np.int64]


def integers(count: int) -> Whole:
    return np.zeros(count, dtype=np.int64)
