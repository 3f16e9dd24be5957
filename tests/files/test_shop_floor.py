"""The commands for one instance, and their files, in every shop and under every objective."""

import csv
import gc
import json
import os
import resource
import signal
from datetime import datetime

import pytest
from openpyxl import load_workbook

import nifsp
from nifsp.formats import write_instance
from tests.files.samples import text
from tests.shops.cases import SIX_JOBS, every_known_value

IN_ORDER = "1,2,3,4,5,6"
# Worked by hand: in the blocking shop, A leaves at 5, B stays on cut from 2 to 5, and C runs from 5 to 9.
THREE = [
    ["Job", "cut (h)", "kiln (h)", "Due", "Weight"],
    ["A", 1, 4, 7, 1],
    ["B", 1, 1, "", 1],
    ["C", 3, 1, 4, 2],
]


def flags(problem):
    return [part for name, value in problem.items() for part in (f"--{name.replace('_', '-')}", value)]


@pytest.fixture
def six(save):
    rows = [
        [f"J{job}", *times, due]
        for job, (times, due) in enumerate(zip(SIX_JOBS.times.tolist(), SIX_JOBS.due_dates, strict=True), 1)
    ]
    return save(text([["Job", "cut", "press", "kiln", "pack", "Due"], *rows]), "six.csv")


@every_known_value
def test_each_command_gives_the_known_value(problem, in_order, optimum, cli, six):
    problem = dict(problem)
    write_instance(SIX_JOBS.with_problem(weights=problem.pop("weights")), six, "csv")
    expected = {"shop": problem.get("shop", "mixed"), "objective": problem["objective"]}
    assert cli("show", six, *flags(problem), "--json").json.items() >= expected.items()
    given = cli("evaluate", six, IN_ORDER, *flags(problem), "--json").json
    assert given.items() >= (expected | {"value": in_order}).items()
    assert given["makespan"] == nifsp.makespan(SIX_JOBS, range(6), **problem)


@pytest.mark.parametrize(("command", "limit"), [("solve", ["--work", 3000]), ("bound", ["--time", 5])])
def test_a_search_is_about_the_objective(command, limit, cli, six):
    found = cli(command, six, *limit, "--shop", "blocking", "--objective", "tardiness", "--json").json
    assert (found["value"], found["file_order_value"]) == (142, 199)
    assert sum(job["tardiness"] for job in found["late_jobs"]) == 142
    assert found["makespan"] == nifsp.makespan(
        SIX_JOBS, [job - 1 for job in found["sequence"]], shop="blocking"
    )
    assert found["lower_bound"] <= 142


def test_the_schedule_names_its_shop_its_late_jobs_and_its_pauses(cli, save):
    lines = cli("evaluate", save(text(THREE)), "A,B,C", "--shop", "blocking", "--objective", "tardiness").out
    lines = [" ".join(line.split()) for line in lines.splitlines()]
    assert lines[0] == "Total weighted tardiness: 10 h"
    assert lines[1].startswith("Shop: blocking")
    assert lines[2] == "Makespan: 9 h"
    assert lines[-7:] == [
        *("Late jobs: 1 of 3", "job due finish late by weight", "C 4 9 5 2", ""),
        *("machine start finish idle blocked", "cut (h) 0 8 0 3", "kiln (h) 1 9 2 0"),
    ]


def test_the_gain_over_the_files_own_order(cli, save):
    outcome = cli("evaluate", save(text(THREE)), "B,A,C", "--shop", "blocking")
    assert "The file's own order gives 9 h; this one gains 2 h (22.2%)." in outcome.out


def test_the_timetable_files_say_the_same_by_the_clock(cli, save, tmp_path):
    files = ["--timetable", tmp_path / "plan.csv", "--timetable", tmp_path / "plan.xlsx"]
    cli("evaluate", save(text(THREE)), "A,B,C", "--shop", "blocking", "--begin", "2027-01-04 22:00", *files)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    blocked = {
        "job_name": "B",
        "finish": "2",
        "departure": "5",
        "departure_at": "2027-01-05 03:00",
        "due": "",
    }
    assert rows[2].items() >= (blocked | {"shop": "blocking", "objective": "makespan"}).items()
    assert [row["tardiness"] for row in rows[1::2]] == ["0", "0", "5"]
    book = load_workbook(tmp_path / "plan.xlsx")
    header, *_, last = book["Jobs"].values
    job = dict(zip(header, last, strict=True))
    assert (job["due_at"], job["finish_at"]) == (datetime(2027, 1, 5, 2), datetime(2027, 1, 5, 7))
    assert dict(book["Summary"].values)["shop"].startswith("blocking")
    for sheet in book:
        for column in sheet.columns:
            widest = max(16 if cell.is_date else len(str(cell.value or "")) for cell in column)
            assert sheet.column_dimensions[column[0].column_letter].width > min(widest, 79)


def test_a_json_timetable_reads_back_and_tells_of_another_shop(cli, save, tmp_path):
    source, plan = save(text(THREE)), tmp_path / "plan.json"
    cli("evaluate", source, "A,B,C", "--shop", "blocking", "--begin", "2027-01-04 22:00", "--timetable", plan)
    blocked = {"finish": 2, "departure": 5, "departure_at": "2027-01-05T03:00:00", "due": None}
    assert json.loads(plan.read_text())["operations"][2].items() >= blocked.items()
    assert (
        "was planned with --shop blocking, and the shop here is no-idle" in cli("evaluate", source, plan).err
    )
    assert "was planned" not in cli("evaluate", source, plan, "--shop", "blocking").err


def test_a_timetable_marks_the_no_idle_machines_of_a_mixed_shop(cli, six, tmp_path):
    cli("evaluate", six, IN_ORDER, "--no-idle", "2,kiln", "--timetable", plan := tmp_path / "plan.csv")
    assert [row["no_idle"] for row in csv.DictReader(plan.read_text().splitlines())] == list("0110") * 6


def test_advice_about_a_file_of_a_set_works(cli, save):
    source = save("Job,cut,kiln,Due\nA,60,240,2027-01-04 12:00\nB,30,30,2027-01-04 10:00\n")
    assert "`nifsp show FILE OPTIONS --json > NEW.json`" in cli("instances", "list", source).err
    converted = save(cli("show", source, "--begin", "2027-01-04", "--unit", "min", "--json").out, "new.json")
    listing = cli("instances", "list", converted, "--json")
    assert (listing.json["instances"][0]["due_dates"], listing.err) == (True, "")
    assert "Total tardiness: 0 min" in cli("evaluate", converted, "A,B", "--objective", "tardiness").out


def test_a_file_of_an_order_gets_no_advice_on_the_instances_options(cli, save):
    source = save("Job,cut,kiln\nMüller,1,2\nB,3,4\n")
    outcome = cli("evaluate", source, save("B\nMüller\n".encode("cp1252"), "order.txt"), "--json")
    assert outcome.json["sequence"] == [2, 1]
    assert "--encoding" not in outcome.err


def test_export_poses_a_problem(cli, tmp_path):
    cli("instances", "export", "ta001", "--no-idle", "first_half", "--due-factor", 2, "--out", tmp_path)
    again = nifsp.load(tmp_path / "ta001.txt")
    assert (again.no_idle, again.due_dates[0]) == ((0, 1), 2 * (54 + 79 + 16 + 66 + 58))
    assert cli("instances", "list", tmp_path).out.split()[-5:] == ["mixed", "1,2", "makespan", "yes", "no"]


def test_a_pipe_is_written_to_and_not_replaced(cli, six, tmp_path):
    os.mkfifo(pipe := tmp_path / "plan.csv")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        cli("evaluate", six, IN_ORDER, "--timetable", pipe)
        assert len(reader.readlines()) == 1 + 6 * 4
    assert pipe.is_fifo()


def test_due_dates_may_be_dates(cli, save):
    source = save("Job,cut,kiln,Due\nA,60,240,2027-01-04 12:00\nB,30,30,2027-01-04 10:00\n")
    found = cli("evaluate", source, "A,B", "--begin", "2027-01-04 6:00", "--unit", "min", "--json").json
    assert found["late_jobs"] == [{"job": 2, "due": 240, "finish": 330, "tardiness": 90}]
    assert (found["unit"], found["begin"]) == ("minutes", "2027-01-04T06:00:00")


@pytest.mark.parametrize("command", [["solve"], ["show"], ["bound"], ["evaluate", "1"]])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--objective", "tardiness"], "due dates"),
        (["--no-idle", "2,oven"], "'oven'"),
        (["--shop", "blokking"], "Did you mean 'blocking'"),
        (["--due-factor", "soon"], "'soon'"),
        (["--begin", "Monday"], "such as '2027-01-04 06:00'"),
        (["--begin", "2027-01-04"], "--unit"),
    ],
)
def test_a_mistake_exits_with_2_and_names_its_cause(command, options, cause, cli):
    outcome = cli(command[0], "ta001", *command[1:], *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize("layout", nifsp.formats.LAYOUTS)
def test_export_keeps_flags_and_due_dates(layout, cli, tmp_path):
    write_instance(SIX_JOBS.with_problem(no_idle="2,3"), source := tmp_path / "six.json", "json")
    assert cli("instances", "export", source, "--layout", layout, "--out", tmp_path / "out").status == 0
    (file,) = (tmp_path / "out").iterdir()
    again = nifsp.load(file)
    assert (again.no_idle, again.due_dates) == ((1, 2), SIX_JOBS.due_dates)


@pytest.mark.filterwarnings("error")  # pytest reports a traceback from a finaliser as a warning
@pytest.mark.parametrize(
    ("instance", "jobs", "room"), [("ta001", 20, 2000), ("ta051", 50, 50_000), (None, 1, 4000)]
)
def test_a_full_disk_gives_one_error(instance, jobs, room, cli, save, tmp_path):
    source, order = instance or save("1 1\n5\n", "one.txt"), ",".join(map(str, range(1, jobs + 1)))
    cli("evaluate", source, order, "--timetable", path := tmp_path / "plan.xlsx")
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        outcome = cli("evaluate", source, order, "--timetable", path)
        gc.collect()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert outcome.status == 2
    assert outcome.err.splitlines()[-1].startswith(f"Error: Cannot write {path}")
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("objective", "weights"), [("weighted-flowtime", ["1", "2"]), ("flowtime", [None] * 2)]
)
def test_without_due_dates_a_timetable_has_the_weights_that_count(objective, weights, cli, save, tmp_path):
    sheet = save(text([["Job", "cut", "Weight"], ["A", 4, 1], ["B", 3, 2]]))
    cli("evaluate", sheet, "A,B", "--objective", objective, "--timetable", tmp_path / "plan.csv")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row.get("weight") for row in rows] == weights
