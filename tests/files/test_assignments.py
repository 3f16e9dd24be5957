"""Data written as `name = value`, in the dialects of modelling and programming languages."""

import pytest

import nifsp
from nifsp.formats import write_instance
from tests.files.samples import BODY, BY_MACHINE, JOBS, MACHINES, TIMES, spaced, text, with_column


def joined(rows, within, between, around="{}"):
    return between.join(around.format(within.join(map(str, row))) for row in rows)


NL = "\n"
READ = {
    "MiniZinc": f"% a comment\nn = 7;\nm = 4;\np = [|{joined(TIMES, ', ', NL + ' |')}|];\n",
    "MiniZinc, machine rows": f"n_jobs=7; n_machines=4; d = [|{joined(BY_MACHINE, ',', '|')}|];",
    "MiniZinc, array2d": f"n = 7; m = 4;\nd = array2d(1..m, 1..n, [{joined(BY_MACHINE, ',', ',')}]);",
    "MiniZinc, declared": "int: n = 7;\nint: m = 4;\n"
    f"array[1..n, 1..m] of int: duration = [|{joined(TIMES, ',', '|')}|];\n",
    "MiniZinc, enums": f"JOB = {{{', '.join(JOBS)}}};\nMACHINE = {{{', '.join(MACHINES)}}};\n"
    f"time = array2d(JOB, MACHINE, [{joined(TIMES, ',', ',')}]);",
    "OPL": "/* 2 lines\n of comment */\nnbJobs = 7;\nnbMchs = 4; // four\n"
    f"OpDurations = [\n{joined(TIMES, ', ', ',' + NL, '  [{}]')}\n];\n",
    "OPL without commas": f"nbJobs = 7;\nnbMchs = 4;\nwerte = [{joined(BY_MACHINE, ' ', ' ', '[{}]')}];\n",
    "OPL tuples": "nbJobs = 7;\nnbMchs = 4;\nOps = ["
    + joined([[f"<{k}, {time}>" for k, time in enumerate(row)] for row in TIMES], ", ", ",\n", "[{}]")
    + "];\n",
    "scheptk": f"[JOBS=7]\n[MACHINES=4]\n[PT={joined(BY_MACHINE, ',', ';')}]\n[R=0,0,0,0,0,0,0]\n",
    "scheptk without counts": f"[PT= {joined(BY_MACHINE, ',', ' ; ')}]",
    "AMPL table": "data;\nparam n := 7; # jobs\nparam m := 4;\nparam T : 1 2 3 4 :=\n"
    + spaced(with_column(TIMES, 0, range(1, 8)))
    + ";\nend;\n",
    "AMPL names": f"set JOBS := {' '.join(JOBS)};\nparam t_proc (tr): {' '.join(JOBS)} :=\n"
    + spaced(with_column(BY_MACHINE, 0, MACHINES))
    + ";",
    "AMPL list": "param p :=\n"
    + spaced([job, machine, time] for job, *row in BODY for machine, time in zip(MACHINES, row, strict=True))
    + ";",
    "bracket groups": "number of jobs:7\nnumber of machines:4\n"
    f"processing times:{joined(BY_MACHINE, ' ', '', '[{}]')}\n",
    "bracket groups on lines": f"jobs: 7, machines: 4\ntimes:\n{joined(BY_MACHINE, ' ', NL, '[{}]')}\n",
    "MATLAB": f"P = [{joined(TIMES, ' ', '; ')}];",
    "MATLAB on lines": f"P = [\n{spaced(TIMES)}];",
    "Python": f"import numpy as np\n\nprocessing_times = np.array({TIMES}, dtype=int)  # minutes\n",
    "Python, a name for each job": "".join(f"{job} = {row}\n" for job, *row in BODY),
    "C": f"static const int p[7][4] = {{{joined(TIMES, ', ', ',' + NL, '{{{}}}')}}};",
    "indexed rows": "".join(f"p[{job}] = {row};\n" for job, row in enumerate(TIMES)),
    "YAML rows": f"name: plan\ntimes:\n{joined(TIMES, ', ', NL, '  - [{}]')}\n",
    "YAML records": "jobs:\n" + "".join(f"  - name: {job}\n    times: {row}\n" for job, *row in BODY),
    "one list": f"n = 7\nm = 4\np = [{joined(TIMES, ' ', ' ')}]\n",
}


@pytest.mark.parametrize("case", READ)
def test_reads(case, reading):
    assert reading(READ[case]).instance.times.tolist() == TIMES


@pytest.mark.parametrize("case", ["MiniZinc, enums", "AMPL names", "AMPL list"])
def test_names_survive(case, reading):
    instance = reading(READ[case]).instance
    assert (instance.job_names, instance.machine_names) == (JOBS, MACHINES)


def test_a_square_matrix_follows_its_dialect_or_says_what_was_assumed(reading):
    tagged = reading("[JOBS=2]\n[MACHINES=2]\n[PT=1,2;3,4]")
    assert (tagged.instance.times.tolist(), tagged.notes) == ([[1, 3], [2, 4]], [])
    plain = reading("n = 2; m = 2; p = [|1,2|3,4|];")
    assert plain.instance.times.tolist() == [[1, 2], [3, 4]]
    assert "--transpose" in plain.notes[0]


def test_what_is_not_used_gets_a_note(reading):
    notes = reading(READ["MiniZinc"] + "horizon = 900;\n5 6 7 8\n").notes
    assert notes == ["Not used: line 12 '5 6 7 8'.", "Not used: 'horizon'."]


def test_names_that_come_again_begin_another_instance(reading):
    content = READ["bracket groups"] + "number of jobs:1\nnumber of machines:2\nprocessing times:[5][7]\n"
    assert reading(content, pick=2).instance.times.tolist() == [[5, 7]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("n = 2;\np = [|1,2|3,4\n", "line 2: a bracket is opened and not closed"),
        ("p = [[1, 2], [3, , 4]];", "a value is missing"),
        ("p = [[1, 2], [3]];", "row 2 has 1 time where 2"),
        ("p = [[1, 2], [3, x]];", "'x' is not a number"),
        ("p = [[9,4 6,2] [5,8 7,7]];", "decimals with a point"),
        ("p = [[1, 2], [3, 4]] * 60", "worked out"),
        ("n = 3; m = 2; p = [|1,2|3,4|];", "announces 3 jobs"),
        ("d = [|1,2|3,4|]; mc = [|0,1|1,0|];", "job shop"),
        ("[JOBS=2]\n[MACHINES=2]\n[PT=1,2;3,4]\n[RT=0,1;1,0]", "job shop"),
        ("param p : 1 2 := 1 5 6 2 7;", "rows of 3"),
        ("p = [[1, 2, 3], " + "[" * 5000, "nested too deeply"),
        (text([["job", "times"], ["A", '"[1, 2]"'], ["B", '"[3, 4, 5]"']]), "row 1"),
    ],
    ids=lambda value: value[:30],
)
def test_refuses(content, cause, reading):
    with pytest.raises(nifsp.InputError, match=cause):
        reading(content)


def test_our_own_json_needs_no_guess_for_a_square_matrix(reading, tmp_path):
    write_instance(nifsp.Instance([[1, 2], [3, 4]]), tmp_path / "own.json", "json")
    read = reading((tmp_path / "own.json").read_text())
    assert (read.instance.times.tolist(), read.notes) == ([[1, 2], [3, 4]], [])


def test_job_names_that_are_ignored_do_not_orient_a_square_matrix(reading):
    read = reading('{"times": [[1, 2], [3, 4]], "job_names": ["a", "b"]}', ignore=["job_names"])
    assert "Assumed that each row is a job" in read.notes[-1]
