"""No-idle flags, due dates and weights in files, and the problem that `load` makes of them."""

import json
from datetime import datetime
from decimal import Decimal

import pandas as pd
import pytest

import nifsp
from nifsp import InputError
from nifsp.formats import write_instance
from tests.files.samples import (
    BODY,
    BY_MACHINE,
    JOBS,
    LAYOUTS,
    MACHINES,
    NAMED,
    OPERATIONS,
    PAIRS,
    TIMES,
    spaced,
    text,
    turned,
    with_cell,
    with_column,
    workbook,
)

DUE = (200, 231, 262, 293, 324, 355, 386)
WEIGHTS = (1, 2, 3, 1, 2, 3, 1)
FLAGS = [1, 0, 1, 0]
FULL = with_column(with_column(NAMED, 1, ["Due", *DUE]), 6, ["Weight", *WEIGHTS])
FLAGGED = [*FULL, ["NOIDLE", None, *FLAGS, None]]
RELDUE = "Reldue\n" + spaced([-1, due, -1, weight] for due, weight in zip(DUE, WEIGHTS, strict=True))
JOB_RECORDS = [
    {"name": job, "due_date": due, "weight": weight, "times": row}
    for (job, *row), due, weight in zip(BODY, DUE, WEIGHTS, strict=True)
]
MINUTES = [["Job", *(f"{name} (min)" for name in MACHINES)], *BODY]

# Each has the times, the due dates and the weights, and the machines 1 and 3 are no-idle.
WHOLE = {
    "sections": "7 4\n" + spaced(PAIRS) + "NOIDLE\n1\n1 0 1 0\n" + RELDUE,
    "sections on one line each": "7 4\n"
    + spaced([*BY_MACHINE, ["due dates:", *DUE], ["weights:", *WEIGHTS], ["no-idle:", *FLAGS]]),
    "sections with ids": "7 4\n"
    + spaced([*TIMES, ["Due"], *enumerate(DUE, 1), ["w"], WEIGHTS, ["NOIDLE", 1, 3]]),
    "sections under a table": spaced(NAMED) + "NOIDLE\n1 0 1 0\n" + RELDUE,
    "sections under a size and a table": "7 4\n" + spaced(BODY) + RELDUE + "NOIDLE 1 0 1 0\n",
    "a last row": text(FLAGGED),
    "a workbook": workbook(Plan=FLAGGED),
    "words under the header": text([FULL[0], ["No idle?", None, "yes", "no", "yes", "no"], *FULL[1:]]),
    "marks": text([*FULL, [], ["no_idle", None, "x", None, "x"]]),
    "flags that skip no column": text([*FULL, ["NOIDLE", *FLAGS]]),
    "machines by name": text([["No-idle machines", "kiln", "cut"], [], *FULL]),
    "machines as rows": text(turned(with_cell(FLAGGED, 0, 0, "Machine"))),
    "machines as rows, in words": text(
        turned([["", *FULL[0][1:]], *FULL[1:], ["no-idle", None, True, False, True, False, None]])
    ),
    "symbols": text([["j", "d", "p1", "p2", "p3", "p4", "w"], *FLAGGED[1:]]),
    "long": text(
        [
            ["job", "machine", "time", "due", "weight", "no_idle"],
            *(
                [*row, DUE[at // 4] if at % 4 == 0 else None, WEIGHTS[at // 4], FLAGS[at % 4]]
                for at, row in enumerate(OPERATIONS)
            ),
        ]
    ),
    "JSON": json.dumps({"times": BY_MACHINE, "dueDates": DUE, "weights": WEIGHTS, "no_idle": FLAGS}),
    "JSON by name": json.dumps(
        {
            "times": {job: dict(zip(MACHINES, row, strict=True)) for job, *row in BODY},
            "due": dict(reversed(list(zip(JOBS, DUE, strict=True)))),
            "w": WEIGHTS,
            "no_idle": ["cut", "kiln"],
        }
    ),
    "JSON records": json.dumps(
        {
            "jobs": JOB_RECORDS,
            "machines": [
                {"name": name, "no_idle": bool(on)} for name, on in zip(MACHINES, FLAGS, strict=True)
            ],
        }
    ),
    "JSON operations": json.dumps(
        {"jobs": [job | {"times": list(enumerate(job["times"]))} for job in JOB_RECORDS], "no_idle": FLAGS}
    ),
    "JSON columns": json.dumps(
        dict(zip(MACHINES, BY_MACHINE, strict=True)) | {"due": DUE, "weight": WEIGHTS, "no_idle": [1, 3]}
    ),
    "assignments": f"p = {TIMES};\nd = {list(DUE)};\nw = {list(WEIGHTS)};\nnoIdle = {{1, 3}};",
}


def problem_of(instance):
    return instance.times.tolist(), instance.due_dates, instance.weights, instance.shop, instance.no_idle


@pytest.mark.parametrize("case", WHOLE)
def test_flags_due_dates_and_weights_are_read(case, reading):
    found = reading(WHOLE[case])
    assert problem_of(found.instance) == (TIMES, DUE, WEIGHTS, "mixed", (0, 2))
    assert not [note for note in found.notes if note.startswith(("Not used", "Ignored"))]
    assert "--objective tardiness" in found.notes[-1]


def test_a_data_frame_has_them_too():
    frame = pd.DataFrame([*FULL[1:], ["NOIDLE", None, *FLAGS, None]], columns=FULL[0])
    for source in (frame, frame.set_index("Job")):
        assert problem_of(nifsp.load(source)) == (TIMES, DUE, WEIGHTS, "mixed", (0, 2))


@pytest.mark.parametrize(
    "case", ["sections", "a last row", "machines as rows", "long", "JSON", "JSON records", "assignments"]
)
def test_they_follow_their_job_and_machine_when_others_are_ignored(case, reading):
    instance = reading(WHOLE[case], ignore=["job:2", "machine:2"]).instance
    assert (instance.due_dates[:2], instance.weights[:2], instance.no_idle) == ((200, 262), (1, 3), (0, 1))


@pytest.mark.parametrize(
    ("flags", "shop"), [("1,0,1", "mixed"), ("1,1,1", "no-idle"), ("0,0,0", "regular"), ("2", "mixed")]
)
def test_a_row_of_flags_under_bare_times_is_no_job(flags, shop, reading):
    instance = reading(f"5,7,1\n6,2,8\nNOIDLE,{flags}\n").instance
    assert (instance.times.tolist(), instance.shop) == ([[5, 7, 1], [6, 2, 8]], shop)


@pytest.mark.parametrize(
    ("content", "is_doubted"),
    [
        ("job,M1,M2,M3\nA,5,7,1\nB,6,2,8\n,1,0,1\n", True),
        ("M1,M2,M3\n5,7,1\n6,2,8\n1,0,1\n", True),
        ("job,M1,M2,M3\nA,5,7,1\nB,6,2,8\nC,1,0,1\n", False),
        ("M1,M2,M3\n5,7,1\n0,1,1\n1,0,1\n", False),
    ],
)
def test_flags_without_their_label_stay_a_job_and_are_pointed_out(content, is_doubted, reading):
    found = reading(content)
    assert (found.instance.times[2].tolist(), found.instance.shop) == ([1, 0, 1], "no-idle")
    assert any("put NOIDLE before them" in note for note in found.notes) == is_doubted


@pytest.mark.parametrize(
    "content",
    [
        text([*NAMED, ["NOIDLE", 1, 0, 1]]),
        text([*NAMED, ["NOIDLE", 1, 2, 1, 0]]),
        text([*NAMED, ["NOIDLE", "oven"]]),
        "7 4\n" + spaced(PAIRS) + "NOIDLE\n1\n",
        json.dumps({"times": TIMES, "no_idle": [0, 2]}),
        json.dumps({"times": TIMES, "no_idle": {"oven": True}}),
    ],
)
def test_flags_that_do_not_fit_are_refused(content, reading):
    with pytest.raises(InputError, match="expected a no-idle flag"):
        reading(content)


def test_the_samples_give_their_problem():
    assert nifsp.load(LAYOUTS / "ruiz-mixed.txt").no_idle == (0, 2)
    assert nifsp.load(LAYOUTS / "due-date-column.csv", objective="tardiness").due_dates == DUE
    instance = nifsp.load(LAYOUTS / "pairs-from-one-due-dates", objective="tardiness", shop="blocking")
    assert problem_of(instance) == (TIMES, DUE, WEIGHTS, "blocking", ())


def with_due(header, cells, rows=MINUTES):
    return text(with_column(rows, 5, [header, *cells]))


def test_some_jobs_may_have_no_due_date(reading):
    found = reading(with_due("Due", [None, 231, "-", "n/a", 0, -5, "inf"]), objective="tardiness")
    assert found.instance.due_dates == (None, 231, None, None, 0, -5, None)
    assert "never late: 4 of 7" in found.notes[0]


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [("Due (h)", 2.5, 150), ("Hours until due", 2, 120), ("Due", "3 h", 180), ("Due", 200.25, "200.25")],
)
def test_due_dates_are_in_the_unit_of_the_times(header, cell, minutes, reading):
    found = reading(with_due(header, [cell] * 7), objective="tardiness")
    assert (found.unit, found.instance.due_dates[0]) == ("minutes", Decimal(minutes))
    assert found.instance.in_units(found.instance.times[0, 0]) == 94


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_due("Due", ["2031-02-01"] * 7), "is a date"),
        (workbook(Plan=with_column(NAMED, 1, ["Due date", *[datetime(2031, 2, 1, 14)] * 7])), "is a date"),
        (with_due("Due", [47880] * 7), "seems a date"),
        (with_due("Due", [20310201] * 7), "seems a date"),
        (with_due("Due", ["14:30"] * 7), "times of day"),
        (with_due("Due week", [14] * 7), "no fixed length"),
        (with_due("Due (days)", [2] * 7), "in days"),
        (with_due("Due", [*DUE[:6], "asap"]), "job 'gear' has 'asap'"),
        (with_due("Due", [None] * 7), "empty"),
        (text(with_cell(FULL, 2, 6, -1)), "negative weight"),
        (text(with_cell(FULL, 2, 6, "inf")), "job 'nut' has 'inf'"),
        (json.dumps({"times": TIMES, "due": DUE, "weights": [float("inf")] * 7}), "job 1 has 'inf'"),
        ("7 4\n" + spaced([*TIMES, ["Due dates"], DUE[:6]]), "6 values for 7 jobs"),
        (WHOLE["long"].replace("bolt,press,62,", "bolt,press,62,9"), "'200 and 9'"),
        (
            json.dumps({"jobs": JOB_RECORDS[:1], "due": {"screw": 5}}).replace("due_date", "x"),
            "no job 'screw'",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_unusable_due_dates_or_weights_stop_only_tardiness(content, cause, reading):
    found = reading(content)
    assert found.instance.times.tolist()[0] == TIMES[0]
    assert any(note.startswith("Not used") and cause in note for note in found.notes)
    with pytest.raises(InputError, match=cause):
        reading(content, objective="tardiness")
    weights = [1] * found.instance.jobs
    assert reading(content, objective="tardiness", due_factor=2, weights=weights).instance.due_dates[0] == 626


def test_dates_count_from_the_beginning_of_the_schedule(reading):
    content = with_due("Due", ["2031-02-01 08:30", "1.2.2031", *[None] * 5])
    found = reading(content, objective="tardiness", begin=datetime(2031, 2, 1, 6))
    assert found.instance.due_dates[:3] == (150, 18 * 60, None)
    with pytest.raises(InputError, match="Write each date as"):
        reading(with_due("Due", ["01/02/2031"] * 7), objective="tardiness", begin=datetime(2031, 1, 1))


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (["4 Jan 2027", "04-Jan-27", '"January 4, 2027"', "4. März 2027"], [96, 96, 96, 63 * 24]),
        (["25.01.2027", "4.1.2027 6:30", "2027/01/04", "4 Jan 2027 2:30 PM"], [600, 78.5, 96, 86.5]),
        (["25/01/2027", "01/02/2027"], [600, 768]),
        (["01/25/2027", "01/02/2027"], [600, 48]),
    ],
)
def test_dates_with_one_reading(cells, hours, reading):
    content = with_due("Due", [*cells, *[None] * (7 - len(cells))], NAMED)
    assert list(reading(content, begin="2027-01-01", unit="h").instance.due_dates[: len(cells)]) == hours


@pytest.mark.parametrize("cells", [["25.01.27"], ["31.02.2027"], ["4 Jan"], ["25/01/2027", "01/25/2027"]])
def test_dates_with_two_readings_or_none(cells, reading):
    with pytest.raises(InputError, match="Write each date as"):
        reading(with_due("Due", (cells * 7)[:7]), begin="2027-01-01", objective="tardiness")


@pytest.mark.parametrize("header", ["Weight (kg)", "Priority", "Amount due"])
def test_what_only_sounds_like_a_weight_or_a_due_date_is_left_out(header, reading):
    found = reading(with_due(header, DUE, NAMED))
    assert problem_of(found.instance)[:3] == (TIMES, None, None)
    assert found.notes[0].startswith("Not used")


def test_the_callers_problem_takes_the_place_of_the_files(reading):
    found = reading(text(FLAGGED), shop="no-wait", objective="tardiness", due_factor=1)
    assert problem_of(found.instance) == (TIMES, tuple(map(sum, TIMES)), WEIGHTS, "no-wait", ())
    assert [note[:24] for note in found.notes[:2]] == ["Not used: the mixed shop", "Not used: the due dates "]
    assert reading(text(FLAGGED), no_idle="press").instance.no_idle == (1,)
    assert (
        nifsp.load("ta001", shop="blocking", objective="flowtime").problem_label == "blocking total flowtime"
    )


@pytest.mark.parametrize(
    ("keys", "shop", "objective"),
    [
        ({"shop": "No-Wait", "objective": "Flowtime"}, "no-wait", "flowtime"),
        ({"blocking": True, "no_wait": False}, "blocking", "makespan"),
        ({"no_idle": False}, "regular", "makespan"),
        ({"shop": "Hall 3", "objective": "tardiness"}, "no-idle", "makespan"),
    ],
)
def test_keys_give_the_shop_and_the_objective(keys, shop, objective):
    found = nifsp.read({"times": TIMES} | keys)
    assert (found.instance.shop, found.instance.objective) == (shop, objective)
    assert found.notes


@pytest.mark.parametrize(
    ("problem", "cause"), [({"objective": "tardiness"}, "needs due dates"), ({"no_idle": "oven"}, "'oven'")]
)
def test_a_problem_that_the_file_cannot_give_is_refused(problem, cause, reading):
    with pytest.raises(InputError, match=cause):
        reading(text(NAMED), **problem)


def test_a_layout_says_what_it_cannot_hold(tmp_path, caplog):
    instance = nifsp.Instance(TIMES, shop="blocking", objective="flowtime")
    write_instance(instance, tmp_path / "a.json", "json")
    assert not caplog.records
    write_instance(instance, tmp_path / "a.txt", "pairs")
    assert "--shop blocking --objective flowtime" in caplog.text


@pytest.mark.parametrize(
    ("content", "asked", "unit"),
    [
        ("Job,cut (h),press (h)\nA,1,2\nB,3,4", None, "hours"),
        ("Job,cut,press\nA,1,2\nB,3,4", "min", "minutes"),
        ("Job,cut,press\nA,1,2\nB,3,4", None, None),
        ("Job,cut,press\nA,0:01,0:02\nB,0:03,0:04", "s", "seconds"),
        ('{"unit": "h", "times": [[1, 2], [3, 4]]}', "hours", "hours"),
        ('{"time_unit": "Minutes", "times": [[1, 2], [3, 4]]}', None, "minutes"),
    ],
)
def test_the_unit_comes_from_the_file_or_the_caller(content, asked, unit, reading):
    found = reading(content, unit=asked)
    assert (found.instance.times.tolist(), found.unit) == ([[1, 2], [3, 4]], unit)


def test_a_unit_must_be_known_and_agree_with_the_file(reading):
    assert nifsp.read("ta001", unit="min").unit == "minutes"
    for unit, cause in (("min", "in hours, not in minutes"), ("fortnights", "unit")):
        with pytest.raises(nifsp.InputError, match=cause):
            reading("Job,cut (h),press (h)\nA,1,2", unit=unit)


def test_the_callers_unit_turns_dates_into_times(reading):
    content = "Job,cut,press,Due\nA,1,2,2031-02-01 09:30\nB,3,4,"
    assert reading(content, begin="2031-02-01 06:00", unit="h").instance.due_dates == (3.5, None)
