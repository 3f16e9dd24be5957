from decimal import Decimal

import pytest

import nifsp
from nifsp import read
from tests.files.samples import BY_MACHINE, LAYOUTS, MACHINES, TIMES
from tests.reference import brute_force_optimum


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("ruiz.txt", []),
        ("ruiz-mixed.txt", ["mixed"]),
        ("machine-rows.txt", []),
        ("job-rows-comments.txt", []),
        ("five-number-header.txt", []),
        ("labelled-machines.txt", []),
        ("header-only.csv", []),
        ("numeric-ids-bom.csv", []),
        ("names.csv", []),
        ("title-row.xlsx", ["Kiln line"]),
        ("pairs-from-one-due-dates", ["LB 410", "due dates"]),
        ("due-date-column.csv", ["due dates"]),
        ("bare.csv", ["--transpose"]),
        ("ids-no-header.csv", ["for ids", "--transpose"]),
    ],
)
def test_each_sample_gives_the_instance_and_no_needless_note(name, said):
    found = read(LAYOUTS / name)
    assert found.instance.times.tolist() == TIMES
    assert "7 jobs on 4 machines" in found.summary
    assert all(part in note for part, note in zip(said, found.notes, strict=True))


def test_names_are_kept():
    instance = nifsp.load(LAYOUTS / "names.csv")
    assert (instance.name, instance.job_names[6], instance.machine_names) == ("names", "Order G", MACHINES)
    instance = nifsp.load(LAYOUTS / "title-row.xlsx")
    assert (instance.job_names[0], instance.machine_names[3]) == ("Job 1", "Machine 4")


def test_decimal_times_are_exact():
    instance = nifsp.load(LAYOUTS / "decimal-comma.csv")
    assert instance.in_units(brute_force_optimum(instance.times.tolist())) == Decimal("60.1")


def test_a_size_with_the_machines_first_is_turned_by_the_option():
    found = read(LAYOUTS / "machines-first.txt")
    assert found.instance.times.tolist() == BY_MACHINE
    assert "--transpose" in found.notes[0]
    assert nifsp.load(LAYOUTS / "machines-first.txt", transpose=True).times.tolist() == TIMES


def test_a_short_row_is_refused():
    with pytest.raises(nifsp.InputError, match="line 5 has 3 times where 4 are expected"):
        nifsp.load(LAYOUTS / "short-row.txt")


def test_load_logs_what_it_assumed(caplog):
    nifsp.load(LAYOUTS / "bare.csv")
    assert "each row is a job" in next(r.getMessage() for r in caplog.records if r.levelname == "WARNING")
