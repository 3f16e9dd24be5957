import numpy as np
import pytest

import nifsp

TIMES = np.random.default_rng(0).integers(1, 100, (25, 40))


def test_a_law_gives_the_run_of_its_value_at_that_size():
    laws = {
        "temperature": {"factor": 3, "jobs_exponent": 0.5, "machines_exponent": -2},  # 3 / 2 / 4
        "d_max": {"factor": 2.6, "machines_exponent": 1},
        "b_max": {"factor": 1, "jobs_exponent": 2},
    }
    by_law = nifsp.solve(TIMES, "viia", work=5000, parameters=laws)
    plain = nifsp.solve(TIMES, "viia", work=5000, parameters={"temperature": 0.375, "d_max": 5, "b_max": 1})
    assert (by_law.sequence, by_law.parameters) == (plain.sequence, plain.parameters)


def test_a_function_gets_a_whole_number_where_the_factor_is_one_and_other_data_as_it_is():
    given = {
        "a": {"factor": 9, "jobs_exponent": 1},
        "b": {"factor": 9.0, "jobs_exponent": 1},
        "c": {"factor": 9},
    }
    result = nifsp.solve(TIMES, lambda *_, **__: range(25), work=1, parameters=given)
    assert result.parameters == {"a": 2, "b": 2.25, "c": {"factor": 9}}


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ({"jobs_exponent": 1}, "temperature.factor"),
        ({"factor": 1, "jobs_exponent": "x"}, "temperature.jobs_exponent"),
        ({"factor": 1, "jobs_exponent": 1e9}, "from -10 to 10"),
        ({"factor": 1, "jobs_exponent": 1, "machines": 1}, "no 'machines'"),
    ],
)
def test_a_bad_law_is_named(law, cause):
    with pytest.raises(nifsp.InputError, match=cause):
        nifsp.solve(TIMES, "viia", work=1, parameters={"temperature": law})
