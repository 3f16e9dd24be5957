"""Tables as spreadsheets and programs write them. Each case is tried as text and as a workbook."""

import pytest

from nifsp import InputError
from tests.files.samples import (
    BODY,
    BY_MACHINE,
    HEADER,
    JOBS,
    MACHINES,
    NAMED,
    OPERATIONS,
    PAIRS,
    SUMS,
    TIMES,
    text,
    turned,
    with_cell,
    with_column,
    workbook,
)

M = ["M1", "M2", "M3", "M4"]
ROW_SUMS = [sum(row) for row in TIMES]
DUE = [200, 231, 262, 293, 324, 355, 386]
IDS = [4711, 1032, 2210, 9001, 3555, 1200, 8123]
WITH_TOTALS = [*with_column(NAMED, 5, ["Total", *ROW_SUMS]), ["Total", *SUMS, 1498]]
MACHINE_ROWS = turned([["Machine", *MACHINES], *BODY])
LONG = [["job", "machine", "time"], *OPERATIONS]

# The rows, and a part of what the reader must say; None where it has nothing to say.
READ = {
    "names": (NAMED, None),
    "margins": ([[], [], *([None, None, *row] for row in NAMED)], None),
    "blank rows": ([HEADER, [], *BODY[:3], [], *BODY[3:]], None),
    "spacer column": (with_column(NAMED, 3, [None] * 8), None),
    "titles": ([["Plan"], ["Week", 14], [], *NAMED], "Week 14"),
    "title that touches": ([["Week", 14], *NAMED], "Week 14"),
    "notes below": ([*NAMED, [], ["All times in minutes"], ["Shift length", 480]], "Shift length"),
    "note that touches": ([*NAMED, ["Source: time study"]], "time study"),
    "totals": (WITH_TOTALS, "total"),
    "totals after a gap": ([*NAMED, [], ["Sum", *SUMS]], "'Sum'"),
    "totals first": ([HEADER, ["Grand total", *SUMS], *BODY], "total"),
    "stale totals": ([*NAMED, ["Total", 1, 2, 3, 4]], "total"),
    "subtotal": ([*NAMED[:3], ["Subtotal", 152, 139, 151, 112], *NAMED[3:]], "Subtotal"),
    "totals in an unknown language": ([*NAMED, ["Yhteensä", *SUMS]], "sum of the others"),
    "total column in an unknown language": (
        with_column(NAMED, 5, ["Yhteensä", *ROW_SUMS]),
        "sum of the others",
    ),
    "totals without a label": ([*NAMED, [None, *SUMS]], "sum of the others"),
    "bare totals": ([*with_column(TIMES, 4, ROW_SUMS), [*SUMS, 1498]], "sum of the others"),
    "label under bare totals": ([*with_column(TIMES, 0, range(1, 8)), ["Total", *SUMS]], "total"),
    "label beside bare totals": ([*TIMES, [*SUMS, "total"]], "sum of the others"),
    "average and maximum": ([*NAMED, ["Average", *(s / 7 for s in SUMS)], ["Max", 94, 79, 99, 89]], "'Max'"),
    "due dates": (with_column(NAMED, 5, ["Due (min)", *DUE]), "due dates"),
    "dates": (with_column(NAMED, 1, ["Wanted", *["2031-02-01"] * 7]), "Wanted"),
    "a column without the unit of the others": (
        with_column([["Job", *(f"{name} (min)" for name in MACHINES)], *BODY], 1, ["Pinta m2", *DUE]),
        "not in minutes",
    ),
    "a column without the unit in the row of units": (
        with_column([HEADER, [None, *["min"] * 4], *BODY], 5, ["Pinta", "m2", *DUE]),
        "not in minutes",
    ),
    "a numbered machine without the unit": ([["Job", "M1 (h)", "M2 (h)", "M3 (h)", "M4"], *BODY], None),
    "a unit that is no time": (with_column(NAMED, 5, ["Load (kg)", *DUE]), "not one of time"),
    "an area": (with_column(NAMED, 1, ["Area m2", *DUE]), "Area m2"),
    "lists in cells": (
        [["job", "times", "colli"], *([job, " ".join(map(str, row)).join("[]"), 3] for job, *row in BODY)],
        "colli",
    ),
    "a label above each job": ([line for j, row in enumerate(TIMES) for line in ([f"Job {j}:"], row)], None),
    "a label above each instance": ([["week 1"], *TIMES, [], ["week 2"], *BY_MACHINE], "--transpose"),
    "quantity": (with_column(NAMED, 1, ["Qty", *[5] * 7]), "not multiplied"),
    "release and weight": (
        with_column(with_column(NAMED, 1, ["release_date", *DUE]), 1, ["Weight", *DUE]),
        "Weight",
    ),
    "remarks": (with_column(NAMED, 5, ["Anything else?", "rush", *[None] * 6]), "no numbers"),
    "remarks without a header": (with_column(NAMED, 5, [None, "rush", *[None] * 6]), "no numbers"),
    "customer between machines": (with_column(NAMED, 3, ["Customer", *["Acme"] * 7]), "Customer"),
    "number and name": (with_column(NAMED, 0, ["No.", *range(1, 8)]), "names the rows"),
    "index of pandas": (with_column(NAMED, 0, [None, *range(7)]), "names the rows"),
    "order numbers": (with_column([MACHINES, *TIMES], 0, ["Order no.", *IDS]), None),
    "ids under an unknown header": (with_column([M, *TIMES], 0, ["Tilaus", *IDS]), "for ids"),
    "ids under an empty corner": (with_column([M, *TIMES], 0, [None, *IDS]), None),
    "consecutive ids": (with_column(TIMES, 0, range(101, 108)), "for ids"),
    "shuffled ids": (with_column(TIMES, 0, [3, 1, 2, 7, 5, 6, 4]), "for ids"),
    "ids as floats": (with_column(TIMES, 0, [f"{job}.0" for job in range(1, 8)]), "for ids"),
    "names and then ids": (with_column(BODY, 1, range(1, 8)), "names the rows"),
    "numbered machines, unknown corner": ([["Tilaus", 1, 2, 3, 4], *BODY], "to be a header"),
    "a name like a comment": (with_cell(NAMED, 2, 0, "# nut"), "--ignore row:3"),
    "setup columns": (with_column([["Job", *M], *BODY], 2, ["Setup M2", *DUE]), "Setup M2"),
    "machines named by letters": ([["Job", *"KLMN"], *BODY], None),
    "a corner for both ways": ([["Machine/Job", *JOBS], *MACHINE_ROWS[1:]], "each row is a machine"),
    "pairs under a header": (
        [[f"{word} {k}" for k in range(4) for word in ("Machine", "Time")], *PAIRS],
        "every second",
    ),
    "long, unknown word for time": (with_cell(LONG, 0, 2, "Takt"), None),
    "names last": (with_column(TIMES, 4, JOBS), "--transpose"),
    "no corner cell": ([M, *BODY], None),
    "numbered machines": ([["Job", 10, 20, 30, 40], *BODY], "to be a header"),
    "numbered both ways": ([[None, 1, 2, 3, 4], *with_column(TIMES, 0, range(1, 8))], "--transpose"),
    "numbered machines, no corner": ([[None, 10, 20, 30, 40], *BODY], "to be a header"),
    "header of pandas": ([[0, 1, 2, 3], *TIMES], "to be a header"),
    "row of units": ([HEADER, [None, *["min"] * 4], *BODY], None),
    "row of dashes": ([HEADER, ["-"] * 5, *BODY], "Ignored"),
    "group above the header": (
        [["Job", "Minutes", None, None, None, "Due"], [None, *MACHINES], *with_column(BODY, 5, DUE)],
        "due dates",
    ),
    "header on each page": ([*NAMED[:4], HEADER, *NAMED[4:]], "comes again"),
    "machines as rows": (MACHINE_ROWS, None),
    "machines as rows, numbered jobs": ([["Stage", *range(1, 8)], *MACHINE_ROWS[1:]], None),
    "jobs across the top": ([[None, *(f"J{job}" for job in range(1, 8))], *MACHINE_ROWS[1:]], None),
    "machines as rows with totals": (turned(with_cell(WITH_TOTALS, 0, 0, "Machine")), "total"),
    "machines as rows with due dates": ([*MACHINE_ROWS, ["Due date", *DUE]], "due dates"),
    "machines as rows with customers": (
        [*MACHINE_ROWS[:3], ["Customer", *["Acme"] * 7], *MACHINE_ROWS[3:]],
        "Customer",
    ),
    "long": (LONG, None),
    "long, by machine": ([LONG[0], *sorted(OPERATIONS, key=lambda row: MACHINES.index(row[1]))], None),
    "long, columns reordered": ([row[::-1] for row in LONG], None),
    "long, merged job cells": (
        [LONG[0], *([row[0] if row[1] == "cut" else None, *row[1:]] for row in OPERATIONS)],
        None,
    ),
    "long, with steps": (
        [
            ["Order", "Op no", "Work center", "Duration (min)"],
            *([job, 10 * k + 10, MACHINES[k], row[k]] for job, *row in BODY for k in (2, 0, 3, 1)),
        ],
        None,
    ),
    "long, no header": (OPERATIONS, "job, machine and time"),
    "long, all numbers": (
        [[j, k, time] for j, row in enumerate(TIMES) for k, time in enumerate(row)],
        "job, machine and time",
    ),
    "long, with a total": ([*LONG, ["Total", None, 1498]], "Not used"),
    "pairs without a size": (PAIRS, "every second number"),
    "size above the times": ([[7, 4], *TIMES], None),
    "size above a table": ([[7, 4], *NAMED], None),
    "size in words": ([["Jobs", 7], ["Machines", 4], [], *BY_MACHINE], None),
    "units in the cells": ([HEADER, *([job, *(f"{time} min" for time in row)] for job, *row in BODY)], None),
    "hours and minutes": (
        [HEADER, *([job, *(f"{time // 60}:{time % 60:02}" for time in row)] for job, *row in BODY)],
        "1:30",
    ),
}

REFUSED = {
    "empty cell": (
        with_cell(NAMED, 3, 2, None),
        r"(line|row) 4 \('washer'\), column 3 \('press'\): the cell is empty",
    ),
    "empty last cell": (with_cell(NAMED, 7, 4, None), "8 .*empty"),
    "empty first cell": (with_cell(NAMED, 1, 1, None), "2 .*empty"),
    "first job nearly empty": ([HEADER, ["bolt", 94], *BODY[1:]], "2 .*empty"),
    "first job empty": ([HEADER, ["bolt"], *BODY[1:]], "2 .*empty"),
    "last job nearly empty": ([*NAMED, ["pin", None, 5]], "9 .*empty"),
    "last job empty": (
        [HEADER, *with_column(TIMES, 0, [f"J{job}" for job in range(1, 8)]), ["J8"]],
        "9 .*empty",
    ),
    "last numbered job empty": ([HEADER, *with_column(TIMES, 0, range(1, 8)), [8]], "9 .*empty"),
    "last job all words": ([*NAMED, ["pin", "?", "?", "?", "?"]], "9 .*not a number"),
    "job in the middle empty": ([*NAMED[:3], ["pin"], *NAMED[3:]], "4 .*empty.*--ignore row:4"),
    "machine without times": ([[*HEADER, "paint"], *BODY], "'paint'.*empty"),
    "machine with one time": (with_column(NAMED, 5, ["paint", 5, *[None] * 6]), "'paint'.*empty"),
    "machine of dashes": (with_column(NAMED, 3, ["paint", *["-"] * 7]), "not a number.*--ignore column:4"),
    "machine of errors": (with_column(NAMED, 5, ["paint", *["#REF!"] * 7]), "not a number"),
    "first machine mostly words": (
        with_column([MACHINES, *TIMES], 0, ["saw", 5, 7, 8, *["n/a"] * 4]),
        "not a number",
    ),
    "negative": (with_cell(NAMED, 2, 4, -23), "3 .*-23 is negative"),
    "a slip": (with_cell(NAMED, 1, 1, "9o"), "'9o' is not a number"),
    "a slip in a bare table": (with_cell(TIMES, 0, 0, "9o"), "'9o' is not a number"),
    "a date": (with_cell(NAMED, 1, 1, "01.05.2031"), "is a date"),
    "too large": (with_cell(NAMED, 1, 1, 10**12), "past the limit"),
    "short row": ([*TIMES[:4], TIMES[4][:3], *TIMES[5:]], "5 has 3 times where 4 are expected"),
    "short last row": ([*TIMES, [5]], "8 has 1 time where 4"),
    "long row": (with_cell(TIMES, 2, slice(4, 4), [5]), "3 has 5 times where 4"),
    "cell past the header": (with_cell(NAMED, 2, slice(5, 5), [5]), "column 6"),
    "units differ in the header": (
        [["Job", "cut (min)", "press (min)", "kiln (h)", "pack (min)"], *BODY],
        "one unit",
    ),
    "units differ in their row": ([HEADER, [None, "min", "min", "h", "min"], *BODY], "one unit"),
    "units differ in the cells": (with_cell(NAMED, 2, 2, "2 h"), "one unit"),
    "two tables": ([*NAMED, [], *NAMED], "second table"),
    "two tables side by side": ([[*row, None, *row] for row in NAMED], "second table"),
    "a table of results": ([["instance", "best", "bound"], ["ta001", 1380, 1377]], "each instance"),
    "only a header": ([HEADER], "holds no times"),
    "long, one missing": (LONG[:-1], r"machine 4 \('pack'\), job 7 \('gear'\): .*needs a time"),
    "long, one twice": ([*LONG, LONG[1]], "30: job 'bolt' already has a time on machine 'cut'"),
    "long, negative": (with_cell(LONG, 9, 2, -1), "10, column 3"),
    "long, job shop": ([*LONG[:5], LONG[6], LONG[5], *LONG[7:]], "job shop"),
    "pairs of a job shop": (with_cell(PAIRS, 3, slice(0, 3), [1, 91, 0]), "4: .*job shop"),
}

both_ways = pytest.mark.parametrize("write", [text, lambda rows: workbook(Plan=rows)], ids=["csv", "xlsx"])


@both_ways
@pytest.mark.parametrize("case", READ)
def test_reads(case, write, reading):
    rows, said = READ[case]
    found = reading(write(rows))
    assert found.instance.times.tolist() == TIMES
    assert found.notes == [] if said is None else said in " ".join(found.notes)


@both_ways
@pytest.mark.parametrize("case", REFUSED)
def test_refuses(case, write, reading):
    rows, cause = REFUSED[case]
    with pytest.raises(InputError, match=cause):
        reading(write(rows))


@pytest.mark.parametrize(
    "case",
    ["totals", "number and name", "machines as rows", "long", "group above the header", "row of dashes"],
)
def test_names_survive(case, reading):
    instance = reading(text(READ[case][0])).instance
    assert (instance.job_names, instance.machine_names) == (JOBS, MACHINES)


def test_machines_and_jobs_with_misleading_names_are_kept(reading):
    names = ["Release agent", "Batch oven", "Label", "Finish"]
    jobs = ["Max", "Total Oil order", "#7", "Order", "Min", "M", "7"]
    instance = reading(text(with_column([names, *TIMES], 0, ["Job", *jobs]))).instance
    assert (instance.times.tolist(), list(instance.job_names)) == (TIMES, jobs)


def test_a_job_that_happens_to_be_a_sum_is_kept_when_it_is_named_like_the_others(reading):
    rows = [["J1", 10, 20, 30], ["J2", 5, 5, 5], ["J3", 15, 25, 35]]
    assert reading(text(rows)).instance.jobs == 3


@pytest.mark.parametrize(
    ("case", "keep", "shape"),
    [
        ("consecutive ids", "column:1", (7, 5)),
        ("header of pandas", "row:1", (8, 4)),
        ("stale totals", "Total", (8, 4)),
        ("totals in an unknown language", "row:9", (8, 4)),
        ("quantity", "qty", (7, 5)),
        ("pairs without a size", "column:1", (7, 8)),
        ("long, all numbers", "column:2", (28, 3)),
    ],
)
def test_keep_undoes_each_guess(case, keep, shape, reading):
    assert reading(text(READ[case][0]), keep=[keep]).instance.times.shape == shape


def test_ignore_takes_names_and_numbers(reading):
    found = reading(text(NAMED), ignore=["nut", "row:8", "Kiln", "column:2"])
    assert found.instance.times.tolist() == [[62, 89], [30, 87], [1, 82], [79, 47], [31, 28]]
    with pytest.raises(InputError, match="no row or column 'klin'"):
        reading(text(NAMED), ignore=["klin"])


def test_ignore_chooses_one_of_two_tables(reading):
    assert reading(text([*NAMED, [], *NAMED]), ignore=["row:10-17"]).instance.times.tolist() == TIMES


@pytest.mark.parametrize(
    "rows",
    [[[3, 3, 2], [4, 1, 3], [2, 3, 3], [2, 2, 3]], [[1, 2, 3], [4, 5, 6], [7, 8, 9]], [[1, 2, 3], [9, 5, 6]]],
)
def test_a_first_job_that_looks_like_a_size_or_a_header_is_kept(rows, reading):
    assert reading(text(rows)).instance.times.tolist() == rows


def test_decimal_commas_between_commas_are_refused(reading):
    with pytest.raises(InputError, match="numbers hold commas"):
        reading("Job,cut,press\nA,9,4,6,2\nB,5,8,7,7\n")


def test_a_row_that_may_be_no_job_is_pointed_out(reading):
    assert "--ignore row:10" in reading(text([*NAMED, [], ["Price", 480, 480, 480, 480]])).notes[0]


def test_repeated_names_are_told_apart(reading):
    found = reading(text(with_cell(with_cell(NAMED, 2, 0, "bolt"), 3, 0, "bolt (2)")))
    assert found.instance.job_names[:3] == ("bolt", "bolt (3)", "bolt (2)")
    assert "share a name" in found.notes[0]


def test_machines_sorted_as_text_are_put_in_order(reading):
    names = sorted(f"M{number}" for number in range(1, 12))
    content = text([["Job", *names], ["A", *(50 + int(name[1:]) for name in names)]])
    assert reading(content).instance.times.tolist() == [list(range(51, 62))]
    assert reading(content, keep=["column:2"]).instance.machine_names == tuple(names)
    assert "file's order" in reading(text([["Job", *M[::-1]], *BODY])).notes[0]
