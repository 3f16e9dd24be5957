"""A study of several problems."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import nifsp
from analysis import Study, read_study, save_study, score, tables, write_report
from analysis.model.problem_columns import folder_names
from analysis.plots import by_problem
from analysis.report.folder import remove_report
from analysis.report.records import records
from analysis.report.sections.overview import overview
from analysis.scoring.problems import pair_tests, reversals, score_problems
from analysis.scoring.tuning import tunings
from nifsp import InputError
from tests.analysis.helpers import report_text, study_of

pytestmark = pytest.mark.filterwarnings("error")

REGULAR = study_of({"a": {"x": [100], "y": [200]}, "b": {"x": [110], "y": [210]}}, shop="regular")
SETUPS = study_of(
    {"a": {"x": [300], "y": [500]}, "b": {"x": [250], "y": [400]}},
    shop="regular",
    problem_keys={"setups": "50"},
    algorithms={"b": {"variant_of": "a", "changed": {"d": 3}}},
)
BOTH = Study.of_problems({"plain": REGULAR, "../setups": SETUPS}, control="a")


def test_each_problem_is_an_ordinary_study():
    assert BOTH.runs["problem"].tolist() == ["plain"] * 4 + ["../setups"] * 4
    assert score(BOTH.problems["../setups"]).runs["rpd"].tolist() == [20, 25, 0, 0]
    assert str(BOTH.problems["../setups"].problem) == "regular flow shop, makespan, with setups (50)"
    assert len(replace(BOTH, runs=BOTH.runs.query("instance == 'x'")).problems["plain"].runs) == 2
    with pytest.raises(InputError, match="different problems"):
        score(BOTH)


def test_a_saved_study_keeps_its_problems(tmp_path):
    save_study(BOTH, tmp_path)
    assert sorted(path.name for path in (tmp_path / "problems").iterdir()) == ["plain", "setups"]
    again = read_study(tmp_path)
    assert again.runs["makespan"].tolist() == BOTH.runs["makespan"].tolist()
    part = again.problems["../setups"]
    assert (part.problem, part.control, part.algorithms) == (SETUPS.problem, "a", SETUPS.algorithms)


def test_problems_are_named_by_the_keys_in_which_they_differ():
    runs = [
        REGULAR.runs.assign(shop=shop, setups=setups)
        for shop in ("regular", "lag.py:f")
        for setups in (None, 50)
    ]
    assert [*Study(pd.concat(runs)).problems] == [
        "regular",
        "regular-setups50",
        "lag.py:f",
        "lag.py:f-setups50",
    ]
    assert folder_names(["a/b", "A b", ".."]) == ["a-b", "A-b-2", "problem"]


def test_a_sweep_tells_its_levels_its_choice_and_its_effort():
    runs = REGULAR.runs.assign(algorithm="a", d=[4, 4, 2, 2], cpu_seconds=1.5)
    assert tunings(Study(runs, "first", ["d"])) == {
        "a": {"study": "first", "tuner": "grid", "space": {"d": [4, 2]}, "chosen": {"d": 4}}
        | {"only_if": {}, "settings": 2, "runs": 4, "instances": 2, "cpu_seconds": 6}
    }


TABLE = """shop,objective,instance,algorithm,value
regular,makespan,x,GA,100
regular,makespan,x,SA,110
regular,makespan,y,GA,200
regular,makespan,y,SA,200
blocking,tardiness,x,GA,40
blocking,tardiness,x,SA,0
blocking,tardiness,y,GA,9
blocking,tardiness,y,SA,5
lag.py:cool,lag.py:gain,x,GA,-10
lag.py:cool,lag.py:gain,x,SA,-30
lag.py:cool,lag.py:gain,y,GA,-1
lag.py:cool,lag.py:gain,y,SA,0
"""


@pytest.mark.parametrize("as_file", [True, False])
def test_a_table_or_a_frame_is_measured_within_each_problem(as_file, tmp_path):
    (path := tmp_path / "runs.csv").write_text(TABLE)
    table = tables.problems(read_study(path) if as_file else Study(pd.read_csv(path)))
    assert table[["problem", "algorithm", "avg", "rank", "measure"]].to_numpy().tolist() == [
        ["regular-makespan", "GA", 0, 1, "RPD"],
        ["regular-makespan", "SA", 5, 2, "RPD"],
        ["blocking-tardiness", "GA", 100, 2, "RDI"],
        ["blocking-tardiness", "SA", 0, 1, "RDI"],
        ["lag.py:cool-lag.py:gain", "GA", 50, 1, "RDI"],
        ["lag.py:cool-lag.py:gain", "SA", 50, 1, "RDI"],
    ]


def test_a_merged_cell_gives_its_problem_to_the_rows_below(tmp_path):
    (path := tmp_path / "runs.csv").write_text(
        "Shop,Instance,GA\nregular,x,90\n,y,80\nblocking,x,99\n,y,88\n"
    )
    assert {name: len(part.runs) for name, part in read_study(path).problems.items()} == {
        "regular": 2,
        "blocking": 2,
    }


def test_a_column_of_names_alone_tells_problems_apart(tmp_path):
    (path := tmp_path / "runs.csv").write_text(
        "Problem,Instance,GA\nlags,x,90\nlags,y,80\nwear,x,99\nwear,y,88\n"
    )
    assert list(read_study(path).problems) == ["lags", "wear"]


def test_a_column_that_sorts_the_instances_of_one_problem_leaves_an_ordinary_report(tmp_path):
    (path := tmp_path / "runs.csv").write_text(
        "problem,instance,algorithm,t,replicate,makespan\n"
        + "".join(f"{size},{size}{n},GA,20,1,90\n" for size in ("small", "large") for n in (1, 2))
    )
    assert not read_study(path).problems
    assert "Table 4" in report_text(read_study(path))


def test_a_users_objective_has_an_rpd_while_it_stays_above_zero():
    study = Study(REGULAR.runs.rename(columns={"makespan": "value"}), objective="lag.py:energy")
    assert score(study).runs["rpd"].tolist() == [0, 0, 10, 5]


@pytest.mark.parametrize(
    "columns", [{"setups": [31, 47, 35, 52]}, {"problem": list("pqpq")}, {"data": "mine"}, {"setups": 0}]
)
def test_a_column_that_only_has_the_name_of_a_key_makes_no_problem(columns):
    study = replace(REGULAR, runs=REGULAR.runs.assign(**columns))
    assert not study.problems
    assert study.problem == REGULAR.problem


def test_like_rows_of_a_frame_are_replicates_within_their_problem():
    runs = pd.DataFrame({"shop": ["regular", "blocking"] * 2, "makespan": [10, 20, 11, 23]})
    study = Study(runs.assign(instance="x", algorithm="a"))
    assert study.runs["replicate"].tolist() == [1, 1, 2, 2]
    assert tables.problems(study)["avg"].tolist() == [5, 7.5]


def ranked(*orders, instances=12, noise=0.0, seed=1):
    """A problem for each string, which lists the algorithms from the best. A "=" makes them all alike."""
    rng = np.random.default_rng(seed)
    rows = [
        (
            f"p{number}",
            f"i{instance}",
            name,
            1000 + ("=" not in order) * place * (instance + 1) + noise * rng.normal(),
        )
        for number, order in enumerate(orders)
        for instance in range(instances)
        for place, name in enumerate(order.strip("="))
    ]
    return Study(pd.DataFrame(rows, columns=["problem", "instance", "algorithm", "makespan"]))


def findings(study):
    return " ".join(
        text for section in overview(study, score_problems(study))[1] for text in section.findings
    )


def test_the_ranking_differs_where_each_of_a_pair_is_significantly_better_somewhere():
    study = ranked("abc", "bac", "abc")
    found = reversals(pair_tests(score_problems(study), 0.05))
    assert found[["first", "second", "problem", "better"]].to_numpy().tolist() == [
        *(["a", "b", "p0", "a"], ["a", "b", "p1", "b"], ["a", "b", "p2", "a"])
    ]
    assert found["p_holm"].tolist() == pytest.approx([9 * 2 / 2**12] * 3)  # nine tests, of twelve like signs
    assert "a beats b in p0 and p2, and loses to it in p1" in findings(study)
    assert tables.problems(study)["groups"].tolist() == list("abcbacabc")


@pytest.mark.parametrize(("instances", "marks"), [(12, ["2 b", "1 a"]), (4, ["2 a", "1 a"])])
def test_the_figure_shows_beside_each_rank_whether_the_difference_is_real(instances, marks):
    study, page = ranked("ab", "ba", instances=instances), Figure()
    by_problem.standings(page, score_problems(study), tables.problems(study))
    assert [text.get_text() for text in page.axes[1].texts] == marks


def test_ranks_that_differ_by_chance_are_not_called_real():
    study = ranked(*["ab="] * 4, noise=5)
    assert tables.problems(study).query("rank == 1")["algorithm"].nunique() > 1
    assert "No algorithm is significantly better than another in one" in findings(study)
    assert "too few" in findings(ranked("ab", "ba", instances=4))


def test_an_algorithm_that_cannot_be_tested_does_not_pass_for_as_good_as_the_first():
    def last_cell(study):
        table = overview(study, score_problems(study))[1][1].items[0]
        return table.rows[0][-1], table.caption

    cell, caption = last_cell(ranked("ab", "ab", instances=5))  # p is at least 2 / 2**5
    assert (cell, type(cell), "† Too few" in caption) == ("0.300 (2)†", str, True)
    cell, caption = last_cell(ranked("ab", "ab", instances=6))
    assert (cell, type(cell), "†" in caption) == ("0.350 (2)", str, False)


def test_the_first_page_names_every_set_and_says_once_who_was_tuned():
    parts = {
        name: replace(one, instance_set=f"set {name}", notes=[f"a has tuned parameters: d={name}."])
        for name, one in {"1": REGULAR, "2": SETUPS}.items()
    }
    front = overview(study := Study.of_problems(parts), score_problems(study))[0]
    assert "2 of those in set 1 and set 2" in front.conditions
    assert front.caveats == ["a has tuned parameters."]


def test_best_known_values_serve_only_their_own_problem(tmp_path):
    known = tmp_path / "known.csv"
    known.write_text("instance,makespan\nx,80\n")
    with pytest.raises(InputError, match="could be for plain or for"):
        score_problems(BOTH, known)
    for text, expected in (
        ("instance,shop,makespan\nx,regular,80\n", [80, 250]),
        ("instance,setups,makespan\nx,,80\nx,50.0,240\nx,100,230\n", [80, 240]),
        ("Problem,instance,makespan\nplain,x,80\n../setups,x,240\n", [80, 240]),
    ):
        known.write_text(text)
        assert [scores.bests["best"]["x"] for scores in score_problems(BOTH, known).values()] == expected


def test_a_reports_own_best_values_serve_the_next(tmp_path):
    records(list(score_problems(BOTH).values()))["bests"].to_csv(known := tmp_path / "bests.csv", index=False)
    scored = score_problems(replace(BOTH, runs=BOTH.runs.assign(makespan=999)), known)
    assert [scores.bests["best"].tolist() for scores in scored.values()] == [[100, 200], [250, 400]]


def test_ta001_with_setups_is_not_ta001():
    runs = study_of({"a": {"ta001": [1500]}}).runs.assign(
        shop="regular", setups=50, sequence=str(list(range(20)))
    )
    scores = score(Study(runs), "built-in")
    assert scores.bests["best"].tolist() == [1500]
    assert "does not know the data of their instances: 1 sequence of a on ta001" in " ".join(scores.notes)


def test_a_best_value_of_zero_is_a_reference_for_the_deviation_index():
    runs = study_of({"a": {"x": [10]}, "b": {"x": [40]}}).runs.rename(columns={"makespan": "value"})
    assert score(Study(runs.assign(best_known=0), objective="tardiness")).runs["rpd"].tolist() == [25, 100]


def test_a_report_never_runs_a_users_rule():
    rule = "def f(order, times, data):\n    raise SystemExit\nraise SystemExit\n"
    instance = nifsp.Instance([[1, 2], [3, 4]], "x", shop="own.py:f", sources={"own.py:f": rule})
    study = study_of({"a": {"x": [9]}}, shop="own.py:f", instances={"x": instance})
    text = report_text(replace(study, runs=study.runs.assign(sequence="1 2")))
    assert "Not checked, as a report never runs a shop or an objective of the user's: 1 sequence" in text


def test_each_problem_has_its_winner():
    sweep = REGULAR.runs.assign(algorithm="a", d=[4, 4, 2, 2])
    study = Study(
        pd.concat([sweep.assign(shop="regular"), sweep.assign(shop="blocking", d=[2, 2, 4, 4])]), swept=["d"]
    )
    assert tables.winners(study).to_numpy().tolist() == [["regular", "a", 4], ["blocking", "a", 2]]
    assert "chose 2 distinct settings for 2 problems" in findings(study)


def test_defaults_that_won_are_given_as_parts_of_a_size_law():
    rows = [(name, "a", 1, 1, 100, 0, None, None) for name in ("x", "y", "held")]
    space = {"k.factor": [1, 2], "k.jobs_exponent": [0, 1]}
    runs = pd.DataFrame(
        rows, columns=["instance", "algorithm", "t", "replicate", "value", "candidate", *space]
    )
    race = {"a": {"space": space, "defaults": {"k": 2}, "held_out": ["held"]}}
    study = Study(runs, swept=["candidate", *space], race=race)
    assert tables.winners(study).to_numpy().tolist() == [["a", 2, 0]]


def test_the_report_links_each_problems_own_and_is_removed_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("analysis.report.write.sections_of", lambda scores: [])  # other tests draw those
    page = write_report(BOTH, out := tmp_path / "report").index.read_text()
    assert (out / "problems.csv").read_text().splitlines()[:3] == [
        "problem,algorithm,avg,rank",
        "plain,a,0,1",
        "plain,b,7.5,2",
    ]
    assert pd.read_csv(out / "control.csv")["difference"].tolist() == [7.5, -22.5]
    assert 'href="problems/setups/index.html"' in page
    assert "with setups (50)" in (out / "problems/setups/index.html").read_text()
    assert remove_report(out)
    assert not out.exists()
