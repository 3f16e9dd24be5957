"""--start and --keep-first: yesterday's plan, and today's jobs."""

from itertools import permutations

import pytest

import nifsp
from nifsp.shopfloor import read_start
from tests.files.samples import text
from tests.shops.cases import SIX_JOBS

TIMES = SIX_JOBS.times.tolist()


def sheet(names, rows):
    return text([["Job", "cut", "press", "kiln", "pack"], *([names[row], *TIMES[row]] for row in rows)])


@pytest.mark.parametrize("names", ["ABCDEF", range(1, 7), [3, 1, 4, 2, 5, 6], range(101, 107)], ids=str)
def test_every_form_of_yesterdays_plan_follows_its_jobs(names, cli, save, tmp_path):
    files = [tmp_path / f"plan.{ending}" for ending in ("csv", "xlsx", "json")]
    options = [part for file in files for part in ("--timetable", file)]
    printed = cli("evaluate", save(sheet(names, range(5))), "4,2,5,1,3", *options).out
    today = nifsp.load(save(sheet(names, [5, 4, 3, 2, 0])))  # the second job is gone, and the sixth is new
    for plan in (*files, save(printed, "printed.txt")):
        assert read_start(today, str(plan), [], keep_first=2) == ((2, 1, 4, 3), 2, (0,), (str(names[1]),))


@pytest.mark.parametrize(
    ("names", "typed", "jobs", "said"),
    [
        ("ABC", "c, X, A", (2, 0), "no longer has: X"),
        ("ABC", "3,1", (2, 0), "Inserting 1 new job: B"),
        (None, "4,3,1,2", (2, 0, 1), "wrong if its rows have moved"),
        ([2, 3, 9], "3,1,2,4", (1, 0), "no longer has: 1, 4"),
        ([2, 3, 9], "3,1,2", (2, 0, 1), "use --names"),
        ([3, 1, 2], "id:1,id:3", (1, 0), "Inserting 1 new job: 2"),
    ],
)
def test_a_typed_start(names, typed, jobs, said):
    notes = []
    assert read_start(nifsp.Instance(TIMES[:3], job_names=names), typed, notes).jobs == jobs
    assert said in " ".join(notes)


@pytest.mark.parametrize(("command", "limit"), [("solve", ["--work", 3000]), ("bound", ["--time", 5])])
def test_kept_jobs_stay_and_the_proof_says_so(command, limit, cli, save):
    arguments = [command, save(sheet("ABCDEF", range(6))), *limit, "--start", "D,Z,B,A,C", "--keep-first", 2]
    optimum = min(nifsp.makespan(SIX_JOBS, [3, 1, *rest]) for rest in permutations([0, 2, 4, 5]))
    found = cli(*arguments, "--json").json
    assert found["sequence_names"][:2] == ["D", "B"]
    assert found["value"] == found["lower_bound"] == optimum > 154
    assert (found["keep_first"], found["new_jobs"], found["dropped_jobs"]) == (2, [5, 6], ["Z"])
    assert "(proven optimal among the orders that keep the first 2 jobs)" in cli(*arguments).out


def test_a_start_is_never_made_worse(cli, save):
    best = min(permutations(range(6)), key=lambda order: nifsp.makespan(SIX_JOBS, order))
    start = ",".join(str(job + 1) for job in best)
    printed = cli("solve", save(sheet("ABCDEF", range(6))), "--algorithm", "neh", "--start", start).out
    assert "The start gives 154 too." in printed


@pytest.mark.parametrize("command", ["solve", "bound"])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--keep-first", 2], "Give it with --start"),
        (["--start", "1,2", "--keep-first", 3], "from 0 to the start's 2 jobs"),
        (["--start", "1,2", "--keep-first", -1], "not -1"),
        (["--start", "1,2,1"], "repeated: 1"),
        (["--start", "X,Y"], "none of the start's jobs"),
        (["--start", "0,1,2"], "count from 1"),
        (["--start", "gone.csv"], "no file gone.csv"),
    ],
)
def test_a_wrong_start_is_refused(command, options, cause, cli):
    outcome = cli(command, "ta001", *options)
    assert outcome.status == 2
    assert cause in outcome.err


MONDAY = "Order,press,kiln\nA,60,60\nB,60,60\nC,60,60\n{}NOIDLE,0,1\n"
WHITES = {"first": "White,10,50", "red": "Red,30,40", "second": "White,90,10", "third": "White,5,5"}


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json", "txt"])
def test_it_says_that_kept_jobs_wait_for_a_rush_order(ending, cli, save, tmp_path):
    """The rush order leaves the press at 420, and the kiln needs 180 for the others: so it starts at 240."""
    plan = save("A,B,C", "plan.txt") if ending == "txt" else tmp_path / f"plan.{ending}"
    if ending != "txt":
        cli("evaluate", save(MONDAY.format("")), "A,B,C", "--timetable", plan)
    again = ["--algorithm", "neh", "--start", plan, "--keep-first", 3]
    assert "Moved" not in cli("solve", save(MONDAY.format("")), *again).out
    rush = save(MONDAY.format("Rush,240,60\n"))
    said = "Moved 3 kept jobs, since kiln may not pause, and the later jobs set its start: "
    assert said + "A starts on kiln at 240 (was 60), B" in cli("solve", rush, *again).out
    moved = cli("solve", rush, *again, "--json").json["moved_jobs"]
    assert [tuple(move.values())[:4] for move in moved] == [
        (1, 2, 60, 240),
        (2, 2, 120, 300),
        (3, 2, 180, 360),
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("A,60,60\n", "", "jobs were dropped: B starts on press at 0 (was 60)"),
        ("A,60,60", "A,70,60", "the times or the shop have changed: A starts on kiln at 70 (was 60)"),
    ],
)
def test_it_says_that_a_changed_sheet_moved_kept_jobs(old, new, said, cli, save, tmp_path):
    cli("evaluate", save(MONDAY.format("")), "A,B,C", "--timetable", plan := tmp_path / "plan.csv")
    today = save(MONDAY.format("").replace(old, new))
    assert said in cli("solve", today, "--algorithm", "neh", "--start", plan, "--keep-first", 1).out


@pytest.mark.parametrize(
    ("rows", "order"),
    [("red second", (0, 1)), ("second red first", (2, 1, 0)), ("third first red second", (1, 2, 3))],
)
def test_jobs_of_one_name_go_by_their_times_or_need_ids(rows, order, cli, save, tmp_path):
    def whites(rows):
        return save("\n".join(["Job,mix,fill", *(WHITES[row] for row in rows.split())]))

    printed = cli(
        "evaluate", whites("first red second"), "1,2,3", "--timetable", plan := tmp_path / "plan.csv"
    )
    today, names_only = nifsp.load(whites(rows)), str(save(printed.out, "printed.txt"))
    assert read_start(today, str(plan), [], keep_first=1).jobs == order
    if today.jobs != 3:
        assert read_start(today, names_only, []).jobs  # with nothing to keep, a start is only a hint
        with pytest.raises(nifsp.InputError, match="Give each job an id"):
            read_start(today, names_only, [], keep_first=1)
