import json
from decimal import Decimal

import pytest

import nifsp
from experiments.cli import main
from tests.reference import brute_force_optimum, simulated_makespan


def test_json_is_one_object_whose_sequence_has_the_makespan(capsys):
    assert main(["bound", "ta051", "--time", "60", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["instance"], found["lower_bound"], found["makespan"]) == ("ta051", 5364, 5364)
    assert (found["gap"], found["proven_optimal"], found["interrupted"]) == (0, True, False)
    assert simulated_makespan(nifsp.load("ta051").times, [job - 1 for job in found["sequence"]]) == 5364


def test_reports_in_the_users_units_and_names(tmp_path, capsys):
    file = tmp_path / "shop.csv"
    file.write_text("job,saw,drill,paint\ndoor,1.5,2.25,0.5\nshelf,3,0.75,2\nstool,0.25,1,4.1\n")
    optimum = Decimal(brute_force_optimum([[150, 225, 50], [300, 75, 200], [25, 100, 410]])) / 100
    assert main(["bound", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out, parse_float=Decimal)["lower_bound"] == optimum
    assert main(["bound", str(file), "--timetable", str(tmp_path / "plan.csv")]) == 0
    text = capsys.readouterr().out
    assert f"Lower bound: {optimum:.2f}, gap 0% (proven optimal)" in text
    assert "1. stool" in text
    assert "shelf" in (tmp_path / "plan.csv").read_text()


def test_takes_a_known_sequence(capsys):
    known = [job + 1 for job in nifsp.solve("ta021", "neh").sequence]
    assert main(["bound", "ta021", "--time", "1e-9", "--sequence", ",".join(map(str, known)), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["sequence"] == known
    assert not found["proven_optimal"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["ta001", "--time", "-1"], "time"), (["ta001", "--sequence", "1,1"], "repeated"), (["ta999"], "ta999")],
)
def test_a_mistake_exits_2_and_names_the_cause(arguments, cause, capsys):
    assert main(["bound", *arguments]) == 2
    output = capsys.readouterr()
    assert cause in output.err.splitlines()[-1]
    assert output.out == ""
