import numpy as np
import pytest

from nifsp.compiled import jit
from nifsp.compiled.lanes import LanesType, aligned_rows
from nifsp.compiled.struct import Ints, Rows, Struct


class Inner(Struct):
    share: float


class Outer(Struct):
    count: int
    numbers: Ints
    inner: Inner
    rows: Rows
    more_rows: Rows


def test_python_and_compiled_code_share_the_fields():
    @jit
    def add(outer):
        outer.count += outer.numbers[1]
        outer.inner.share /= 2

    add(outer := Outer(count=3, numbers=np.array([10, 20]), inner=Inner(share=1)))
    assert (outer.count, outer.inner.share) == (23, 0.5)


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"cuont": 1}, AttributeError),
        ({"count": 1.5}, TypeError),
        ({"numbers": np.zeros(4, np.int32)}, TypeError),
        ({"numbers": np.zeros(4)}, TypeError),
        ({"numbers": np.zeros(4, np.int64)[::2]}, TypeError),
        ({"numbers": [1, 2]}, TypeError),
        ({"inner": Outer()}, TypeError),
        (
            {"rows": aligned_rows(1, LanesType(16, 16)), "more_rows": aligned_rows(1, LanesType(32, 8))},
            TypeError,
        ),
    ],
)
def test_a_misspelt_field_or_another_type_is_refused(fields, error):
    with pytest.raises(error):
        Outer(**fields)
