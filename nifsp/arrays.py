"""Times, jobs and values are whole numbers throughout."""

import numpy as np
from numpy.typing import NDArray

Whole = NDArray[np.int64]


def integers(count: int) -> Whole:
    return np.zeros(count, dtype=np.int64)
